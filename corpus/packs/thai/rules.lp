% LP rules for Thai. Only symbols within one chain are ordered against each other.
top << joined.
conj << s.
top << fp.
top << stop.
that << s.

subj << passive << vp << objd << obji.
vp << comp.
subj << serial.
aux << vp.
cv << vp.

loc << np << ps.
place << ps.
prep << np << pp.
dat << np.
ben << np.
pass << np.
tprep << moment << pt.
time << det.
numeral << unit << det.
tprep << numeral << measure.

% (4.1)
mn << sbv.
mn << num.
mn << df.
sbv << df.

rn << pron.
numeral << part.
numeral << power.
digit << power.
numeral << clf.
clf << det.
sbv << clf << v << deg.
gen << np << poss.
coord << np << also.
np << rel.
