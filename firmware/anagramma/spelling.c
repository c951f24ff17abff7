#include "spelling.h"
#include "rules.h"

/* Begins the lexicon keys of names.txt. */
#define NAME_KEY 1
#define MOST_NAME_BYTES 62

/* The offset of each label, and then the labels, each after its length. */
const u8 *labels;
u16 role_labels;
/* 2,048 bits, set for the hashes of the lemmas that have a name. */
static const u8 *name_filter;
static const u8 *name;
static u16 name_bytes;

void spelling_start(void)
{
    labels = syntax_table(LABELS);
    role_labels = settings.role_labels;
    name_filter = syntax_table(NAME_FILTER);
}

static int may_have_name(void)
{
    register const u8 *lemma = name;
    unsigned hash = ((lemma[0] + name_bytes) << 5) + (lemma[name_bytes >> 1] << 2) + lemma[name_bytes - 1];

    return name_filter[(u8)(hash >> 3)] >> (hash & 7) & 1;
}

/* Sets `name`, which lasts until the next query of the lexicon. */
static void find_name(Symbol *symbol)
{
    register const u8 *hit;
    u8 key[1 + MOST_NAME_BYTES];

    name = symbol->word->lemma;
    name_bytes = symbol->word->lemma_bytes;
    if (!name_bytes || name_bytes > MOST_NAME_BYTES || !may_have_name())
        return;
    key[0] = NAME_KEY;
    copy_bytes(key + 1, name, name_bytes);
    for (hit = lexicon_prefixes(key, name_bytes + 1); HIT_KEY_BYTES(hit); hit = NEXT_HIT(hit))
        if (HIT_KEY_BYTES(hit) > name_bytes) {
            name = HIT_VALUE(hit);
            name_bytes = HIT_VALUE_BYTES(hit);
            return;
        }
}

int same_name(Symbol *left, Symbol *right)
{
    u8 saved[MOST_NAME_BYTES];
    const u8 *left_name;
    unsigned left_bytes;

    find_name(left);
    left_name = name;
    if ((left_bytes = name_bytes) <= MOST_NAME_BYTES) {
        copy_bytes(saved, name, left_bytes);
        left_name = saved;
    }
    find_name(right);
    return name_bytes == left_bytes && same_bytes(name, left_name, left_bytes);
}

/* Whether the word begins with a capital that its lemma lacks. */
static int needs_folding(Word *tested)
{
    register Word *word = tested;
    unsigned initial = word->text[0] < 0x80 ? 1 : 2;

    return word->flags & CAPITALIZED && (word->lemma_bytes < initial || !same_bytes(word->text, word->lemma, initial));
}

void write_wording(Symbol *symbol)
{
    register Word *word = symbol->word - (symbol->number - symbol->first);
    Word *last = symbol->word + (symbol->last - symbol->number);

    for (;; word++) {
        word->flags |= WRITTEN;
        if (needs_folding(word))
            row_lower_case(word->text, word->bytes);
        else
            row_put(word->text, word->bytes);
        if (word == last)
            return;
        if (word[1].text != word->text + word->bytes)
            row_char(' ');
    }
}

void write_base_form(Symbol *symbol)
{
    register Link *link = with_role(symbol->links, settings.antecedent_role);
    Symbol *named = link ? link->filler : symbol;

    if (!(link = with_role(symbol->links, settings.modifier_role)))
        link = named->links;
    for (; (link = with_role(link, settings.modifier_role)) != 0; link = link->next) {
        write_wording(link->filler);
        if (!passes_declared(symbol, settings.joined))
            row_char(' ');
    }
    symbol->word->flags |= WRITTEN;
    named->word->flags |= WRITTEN;
    find_name(named);
    row_put(name, name_bytes);
}
