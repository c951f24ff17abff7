/* Stage 1: every word that the lexicon finds in the text, and the cheapest cut.
 * harness/analyzers/til/reference/words.py is the twin. */
#include "words.h"
#include "clusters.h"
#include "heads.h"

#define MOST_WORD_COST 255
/* A longer line than MOST_CLUSTERS is cut piece by piece. Words after this are left to the next piece. */
#define SETTLED_CLUSTERS 200
/* The connection class of a cluster within an unknown word. All else has class 0. */
#define UNKNOWN 1

struct lattice_position *positions, *last_position;
int cheapest_cut_cost;
struct cut_word *cut, *cut_end;

static struct word *add_word(struct lattice_position *start, const u8 *readings, unsigned bytes)
{
    register struct word *word = allocate(sizeof(struct word) + bytes);

    word->arc.sibling = start->arcs;
    start->arcs = &word->arc;
    if (bytes) {
        word->reading_bytes = bytes;
        copy_bytes(word + 1, readings, bytes);
    }
    return word;
}

/* Says whether one of the words is just this cluster. A word that ends within a cluster does not count. */
static int add_known_words(struct lattice_position *start)
{
    register const u8 *hit = lexicon_prefixes(start->text, last_position->text - start->text);
    register struct lattice_position *end = start;
    struct word *word;
    u8 *word_end;
    int cluster_is_word = 0;

    for (; HIT_KEY_BYTES(hit); hit = NEXT_HIT(hit)) {
        word_end = start->text + HIT_KEY_BYTES(hit);
        while (end->text < word_end)
            end++;
        if (end->text != word_end)
            continue;
        word = add_word(start, HIT_VALUE(hit) + 1, HIT_VALUE_BYTES(hit) - 1);
        word->arc.next = end;
        word->arc.cost = *HIT_VALUE(hit);
        word->kind = KIND_WORD;
        if (end == start + 1)
            cluster_is_word = 1;
    }
    return cluster_is_word;
}

static void add_lone_cluster(struct lattice_position *start, const struct character_class *first)
{
    register struct word *word = add_word(start, first->reading, first->reading_bytes);
    unsigned cost;

    word->arc.next = start + 1;
    word->kind = first->kind;
    if (word->kind == KIND_LETTER) {
        cost = start[1].text - start->text;
        if (cost > MOST_WORD_COST)
            cost = MOST_WORD_COST;
        cost = settings->unknown_cluster_cost + settings->unknown_byte_cost * cost;
        word->arc.cost = cost > MOST_WORD_COST ? MOST_WORD_COST : cost;
        word->arc.left = word->arc.right = UNKNOWN;
    } else if (word->kind == KIND_OTHER) {
        word->arc.cost = settings->other_cluster_cost;
    }
}

static void build_lattice(u8 *text, u8 *end)
{
    register struct lattice_position *position;
    register const struct character_class *first;
    unsigned most = end - text < MOST_CLUSTERS ? end - text : MOST_CLUSTERS;

    positions = allocate((most + 1) * sizeof(struct lattice_position));
    last_position = find_clusters(positions, text, end);
    for (position = positions; position != last_position; position++) {
        first = class_at(position->text);
        if (first->kind == KIND_BLANK || !add_known_words(position) || first->kind == KIND_LETTER)
            add_lone_cluster(position, first);
    }
    lattice_connections = settings->connections;
    lattice_classes = 2;
    lattice_rank(positions, last_position);
}

void write_spelling(struct lattice_position *start, struct lattice_position *end)
{
    row_put(start->text, end->text - start->text);
}

static void keep_in_cut(struct lattice_position *start, struct word *word, int goes_on)
{
    if (!goes_on) {
        cut_end = allocate(sizeof(struct cut_word));
        cut_end->word = word;
        cut_end->start = start - positions;
        cut_end++;
    }
    cut_end[-1].end = word->arc.next - positions;
}

/* Writes the cheapest cut up to the first word that starts at `stop` or later, and says where that is. */
static u8 *write_words(struct lattice_position *stop)
{
    register struct lattice_position *position = positions;
    register struct word *word;
    unsigned previous = 0;
    int written = 0;

    cut = cut_end = (struct cut_word *)heap_top;
    row_begin('W');
    while ((word = WORD(lattice_cheapest(position, previous))) != 0) {
        if (position == positions)
            cheapest_cut_cost = word->arc.ahead + settings->connections[word->arc.left] - CONNECTION_BIAS;
        if (previous == UNKNOWN && word->arc.left == UNKNOWN) {
            write_spelling(position, word->arc.next);
        } else if (position >= stop) {
            break;
        } else if (word->kind != KIND_BLANK) {
            if (written++)
                row_char(' ');
            row_string(word->reading_bytes ? names + categories[READING_CATEGORY(READINGS(word))].name : "?");
            row_char('=');
            write_spelling(position, word->arc.next);
        }
        if (has_preferences)
            keep_in_cut(position, word, previous == UNKNOWN && word->arc.left == UNKNOWN);
        position = word->arc.next;
        previous = word->arc.right;
    }
    return position->text;
}

u8 *cut_piece(u8 *text)
{
    u8 *end = input_text + input_bytes;

    build_lattice(text, end);
    if (last_position->text != end)
        return write_words(positions + SETTLED_CLUSTERS);
    write_words(last_position);
    return 0;
}
