s << v.
s << a.
s << p.
