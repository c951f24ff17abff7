/* Stage 1: every way to cut the line by the dictionary, as a lattice. */
#include "autoseg.h"
#include "characters.h"

#define ARCS_BEFORE_ENDING 300
#define ARCS_BEFORE_ANY_PLACE 900
#define MOST_QUERY_BYTES 255
#define UNREACHED 0xFFFF
/* A lexicon value is a kind, a cost, and then the entry's information. */
#define VALUE_HEAD_BYTES 3

/* The information follows it. */
#define ARC_BYTES 16
struct arc {
    struct lattice_arc lattice;
    const struct kind *kind;
    u16 penalty;
    u16 information_bytes;
};
#define ARC(lattice_arc) ((struct arc *)(lattice_arc))
#define IS_UNKNOWN(lattice_arc) (ARC(lattice_arc)->kind == kinds)

static u16 beam;

/* The piece of the lattice that is being built. */
static struct lattice_position *first, *furthest;
static struct lattice_arc **last_link;
static const struct kind *last_kind;
static u16 arc_count, has_unknown;

static struct arc *add_arc(struct lattice_position *next, unsigned kind, int cost, unsigned information_bytes)
{
    register struct arc *arc = workspace_take(sizeof(struct arc) + information_bytes, ARC_BYTES + information_bytes);
    register const struct kind *common = kinds + kind;

    arc->lattice.next = next;
    arc->lattice.cost = cost;
    arc->lattice.left = common->left;
    arc->lattice.right = common->right;
    arc->kind = last_kind = common;
    arc->penalty = UNREACHED;
    arc->information_bytes = information_bytes;
    *last_link = &arc->lattice;
    last_link = &arc->lattice.sibling;
    reached[next - positions] = 1;
    if (next > furthest)
        furthest = next;
    arc_count++;
    return arc;
}

static void add_dictionary_words(struct lattice_position *position, u8 *stretch_end)
{
    register const u8 *hit;
    register struct lattice_position *next = position;
    unsigned bytes = stretch_end - position->text;
    struct arc *arc;
    u8 *word_end;

    hit = lexicon_prefixes(position->text, bytes < MOST_QUERY_BYTES ? bytes : MOST_QUERY_BYTES);
    for (; HIT_KEY_BYTES(hit); hit = NEXT_HIT(hit)) {
        word_end = position->text + HIT_KEY_BYTES(hit);
        while (next->text < word_end)
            next++;
        bytes = HIT_VALUE_BYTES(hit) - VALUE_HEAD_BYTES;
        arc = add_arc(next, *(const u16 *)HIT_VALUE(hit), (HIT_VALUE(hit)[2] ^ 0x80) - 0x80, bytes);
        if (bytes)
            copy_bytes(arc + 1, HIT_VALUE(hit) + VALUE_HEAD_BYTES, bytes);
    }
}

static void add_guesses(struct lattice_position *position, const u8 *script_at)
{
    unsigned number = *script_at & ~AFTER_BLANK, run = 1, length, count;
    register const struct script *script = scripts + number;
    register const struct guess *guess;

    if (!script->guess_count || (position->arcs && !script->always))
        return;
    while (script_at[run] == number)
        run++;
    for (length = 1; length <= run; length++) {
        if (length > script->lengths && !(length == run && script->whole_run))
            continue;
        guess = (const struct guess *)(guesses + script->guesses);
        for (count = script->guess_count; count; count--, guess++)
            add_arc(position + length, guess->kind, guess->cost, 0);
    }
}

static void look_up(struct lattice_position *position, const u8 *script_at, u8 *stretch_end)
{
    last_link = &position->arcs;
    add_dictionary_words(position, stretch_end);
    add_guesses(position, script_at);
    if (!position->arcs) {
        has_unknown = 1;
        add_arc(position + 1, UNKNOWN, settings.default_cost, 0);
    }
}

/* Here an arc's `ahead` is the fewest unknown characters from it on, the same for all that stay. */
#define LACKING(position) ((position)->arcs ? (position)->arcs->ahead : 0)

static void keep_least_unknown(struct lattice_position *position)
{
    register struct lattice_arc *arc;
    register struct lattice_arc **link;
    int least = MOST_CHARACTERS;

    for (arc = position->arcs; arc; arc = arc->sibling) {
        arc->ahead = LACKING(arc->next);
        if (arc->ahead < least)
            least = arc->ahead;
    }
    for (link = &position->arcs; (arc = *link) != 0;) {
        if (arc->ahead == least)
            link = &arc->sibling;
        else
            *link = arc->sibling;
    }
    arc = position->arcs;
    if (!IS_UNKNOWN(arc))
        return;
    arc->ahead++;
    position++;
    if (position->arcs && IS_UNKNOWN(position->arcs) && !(character_scripts[position - positions] & AFTER_BLANK))
        arc->next = position->arcs->next;
}

/* Lowers the penalties of the words at a position to what they are after this predecessor. */
static void spread(struct lattice_position *position, unsigned right, unsigned penalty)
{
    register struct lattice_arc *arc = lattice_cheapest(position, right);
    register const u8 *row = lattice_row;
    unsigned own;

    if (!arc)
        return;
    penalty -= lattice_least;
    for (arc = position->arcs; arc; arc = arc->sibling) {
        own = (u16)(penalty + arc->ahead + row[arc->left] - CONNECTION_BIAS);
        if (own < ARC(arc)->penalty)
            ARC(arc)->penalty = own < KEEP_EVERY_CUT ? own : KEEP_EVERY_CUT;
    }
}

/* The word takes the memory of arcs that are done with, perhaps this one's, so it is stored last. */
static void keep_word(struct lattice_position *position, struct arc *kept, int best)
{
    register struct arc *arc = kept;
    register const struct kind *kind = arc->kind;
    struct word word;

    word.start = position - positions;
    word.next = arc->lattice.next - positions;
    word.penalty = arc->penalty;
    word.symbol = kind->symbol;
    word.word_class = kind->word_class;
    word.number = kind->number;
    if (best && wants_heads) {
        best_kinds[word.start] = kind - kinds + 1;
        best_cut_end = word.next;
    }
    row_begin('W');
    put_field(word_count + 1);
    put_field(word.start);
    put_field(word.next);
    put_penalty(word.penalty, best);
    put_padded(labels[word.symbol].name);
    put_padded(class_names[word.word_class]);
    row_number(word.number, 2);
    row_char(' ');
    row_put(position->text, arc->lattice.next->text - position->text);
    if (arc->information_bytes) {
        row_char(' ');
        row_put((u8 *)(arc + 1), arc->information_bytes);
    }
    copy_bytes(words + word_count++, &word, sizeof word);
}

static int are_twins(struct arc *one, struct arc *other)
{
    register const struct kind *kind = one->kind;
    register const struct kind *other_kind = other->kind;

    return kind->symbol == other_kind->symbol && kind->word_class == other_kind->word_class
           && kind->number == other_kind->number && !(one->information_bytes && other->information_bytes);
}

/* Of words that differ only in how they are ranked, keeps the cheapest, lest trees come twice. */
static void drop_twins(struct lattice_arc *kept, struct lattice_arc *best)
{
    register struct lattice_arc *arc = kept;
    register struct lattice_arc *other;

    for (other = arc->sibling; other; other = other->sibling) {
        if (other->next != arc->next || ARC(other)->penalty > beam || !are_twins(ARC(arc), ARC(other)))
            continue;
        if (other == best || ARC(other)->penalty < ARC(arc)->penalty) {
            ARC(arc)->penalty = UNREACHED;
            return;
        }
        ARC(other)->penalty = UNREACHED;
    }
}

/* Takes the best cut's next word, which may start later, and returns the one that is next after this position. */
static struct lattice_arc *keep_words(struct lattice_position *position, struct lattice_arc *best)
{
    register struct lattice_arc *arc;
    register struct lattice_arc *sibling;
    int is_best;

    for (arc = position->arcs; arc; arc = arc->sibling)
        if (ARC(arc)->penalty <= beam)
            spread(arc->next, arc->right, ARC(arc)->penalty);
    for (arc = position->arcs; arc; arc = sibling) {
        sibling = arc->sibling;
        if (ARC(arc)->penalty > beam)
            continue;
        drop_twins(arc, best);
        if (ARC(arc)->penalty > beam)
            continue;
        is_best = arc == best;
        if (is_best)
            best = lattice_cheapest(arc->next, arc->right);
        keep_word(position, ARC(arc), is_best);
    }
    return best;
}

static void finish_piece(struct lattice_position *end)
{
    register struct lattice_position *position = end;
    struct lattice_arc *best;

    while (has_unknown && position != first) {
        position--;
        if (position->arcs)
            keep_least_unknown(position);
    }
    lattice_rank(first, end);
    spread(first, 0, 0);
    best = lattice_cheapest(first, 0);
    for (position = first; position != end; position++)
        if (position->arcs)
            best = keep_words(position, best);
}

static int piece_is_full(struct lattice_position *position)
{
    if (arc_count < ARCS_BEFORE_ENDING || position < furthest || last_kind == kinds)
        return 0;
    return arc_count >= ARCS_BEFORE_ANY_PLACE || labels[last_kind->symbol].group == '=';
}

void cut_line(void)
{
    register struct lattice_position *position;
    register const u8 *after_stretch;
    unsigned at, used_before;

    beam = options[OPTION_BEAM] > KEEP_EVERY_CUT ? settings.beam : options[OPTION_BEAM];
    classify_characters();
    if (wants_heads)
        best_kinds = workspace_take(character_count << 1, character_count << 1);
    words = (struct word *)heap_top;
    used_before = workspace_used;
    position = first = furthest = positions;
    arc_count = has_unknown = 0;
    after_stretch = character_scripts;
    reached[0] = 1;
    for (at = 0; at < character_count; at++) {
        if (after_stretch == character_scripts + at)
            while (!(*++after_stretch & AFTER_BLANK))
                continue;
        if (reached[at])
            look_up(position, character_scripts + at, positions[after_stretch - character_scripts].text);
        position++;
        if (at + 1 == character_count || piece_is_full(position)) {
            finish_piece(position);
            heap_release(words + word_count);
            workspace_used = used_before + word_count * WORD_BYTES;
            first = position;
            arc_count = has_unknown = 0;
        }
    }
}
