/* Gives each word a part of speech, a head and a relation. The twins are linker.py and moves.py. */
#include "heads.h"

#define MOST_GAP 6
#define PREFIX_CHARACTERS 3
enum { SHIFT, LEFT, RIGHT };

#define AT(offset) ((struct record *)((u8 *)records + (offset)))
#define OFFSET(record) ((u8 *)(record) - (u8 *)records)
#define CONTINUES(byte) (((byte) & 0xC0) == 0x80)

struct record *records, *last_record;
u8 words_are_of_tree;

static u16 written, root, noted;

void linker_reset(void)
{
    written = root = 0;
}

void begin_words(void)
{
    last_record = records = allocate(sizeof(struct record));
    words_are_of_tree = 0;
    noted = 0;
}

struct record *note_word(const u8 *text, unsigned bytes, const char *word_class, const char *detail)
{
    register struct record *record;

    if (noted == PIECE_WORDS) {
        if (words_are_of_tree)
            workspace_full();
        link_words();
        begin_words();
    }
    noted++;
    last_record = record = allocate(sizeof(struct record));
    record->text = text;
    record->bytes = bytes;
    record->word_class = word_class;
    record->detail = detail;
    return record;
}

/* How many bytes the word's first characters take. */
static unsigned leading_bytes(struct record *record, unsigned characters)
{
    register const u8 *at = record->text;
    const u8 *end = at + record->bytes;

    while (++at != end)
        if (!CONTINUES(*at) && !--characters)
            break;
    return at - record->text;
}

static void fill_fields(struct record *filled)
{
    register struct record *record = filled;
    register const u8 *final = record->text + record->bytes;

    while (CONTINUES(*--final))
        continue;
    record->field[FORM] = text_code(record->text, record->bytes);
    record->field[CLASS] = name_code(record->word_class);
    record->field[DETAIL] = name_code(record->detail);
    record->field[INITIAL] = text_code(record->text, leading_bytes(record, 1));
    record->field[FINAL] = text_code(final, record->text + record->bytes - final);
    record->field[PREFIX] = text_code(record->text, leading_bytes(record, PREFIX_CHARACTERS));
    record->field[BLANK_AFTER]++;
    record->field[PREV] = OFFSET(record - 1);
    if (record != last_record)
        record->field[NEXT] = OFFSET(record + 1);
}

unsigned gap_of(unsigned distance)
{
    return distance < MOST_GAP ? distance : distance > 2 * MOST_GAP ? MOST_GAP + 1 : MOST_GAP;
}

static unsigned words_between(struct record *earlier, struct record *later)
{
    return (unsigned)((u8 *)later - (u8 *)earlier) / sizeof(struct record);
}

void attach_word(struct record *dependent, struct record *head)
{
    register u16 *field = head->field;
    unsigned offset = OFFSET(dependent);

    dependent->field[HEAD] = OFFSET(head);
    if (dependent < head) {
        if (!field[LEFTS]++ || offset < field[FIRST])
            field[FIRST] = offset;
    } else if (!field[RIGHTS]++ || offset > field[LAST]) {
        field[LAST] = offset;
    }
}

/* Among the first `count` outcomes. The earlier wins a tie. */
static unsigned best_outcome(unsigned decision, unsigned count)
{
    register i16 *best = scores;
    register i16 *score = scores;

    weigh(decision, records);
    while (--count)
        if (*++score > *best)
            best = score;
    return best - scores;
}

static struct record *headless(unsigned offset)
{
    register struct record *record;

    while ((record = AT(offset))->field[HEAD])
        offset = record->field[NEXT];
    return record;
}

/* A stacked word has no more use for `detail`, which then points at the word below it. */
#define BELOW(record) ((struct record *)(record)->detail)

static void join_fragments(void)
{
    register struct record *top = records;
    register struct record *second;
    struct record *ahead = headless(sizeof(struct record));
    unsigned move;

    records->detail = (const char *)records;
    for (;;) {
        second = BELOW(top);
        if (ahead == records) {
            if (second == records)
                return;
            move = RIGHT;
        } else if (top == records) {
            move = SHIFT;
        } else {
            top->field[GAP] = gap_of(words_between(top, ahead));
            if (second != records)
                second->field[GAP] = gap_of(words_between(second, top));
            subjects[0] = top;
            subjects[1] = second;
            subjects[2] = BELOW(second);
            subjects[3] = ahead;
            move = best_outcome(LINKING, second == records ? RIGHT : RIGHT + 1);
        }
        if (move == SHIFT) {
            ahead->detail = (const char *)top;
            top = ahead;
            ahead = headless(top->field[NEXT]);
        } else {
            attach_word(top, move == LEFT ? ahead : second);
            top = second;
        }
    }
}

static const char *relation_to(struct record *dependent, struct record *head)
{
    int head_is_last = dependent < head;

    dependent->field[GAP] = gap_of(head_is_last ? words_between(dependent, head) : words_between(head, dependent));
    head->field[GAP] = 1 + head_is_last;
    subjects[0] = dependent;
    subjects[1] = head;
    return outcome_name(NAMING, best_outcome(NAMING, outcome_count(NAMING)));
}

static void put_column(const char *text)
{
    row_char(',');
    row_string(text);
}

static void write_word(struct record *word)
{
    register struct record *record = word;
    register struct record *head = AT(record->field[HEAD]);
    const char *relation = record->detail;

    if (head != records) {
        row_number(written + words_between(records, head), 1);
    } else {
        relation = root ? "dep" : "root";
        row_number(root, 1);
        if (!root)
            root = written + words_between(records, record);
    }
    put_column(outcome_name(TAGGING, record->field[TAG]));
    put_column(relation);
    put_column(record->word_class);
    row_char(',');
    row_put(record->text, record->bytes);
}

void link_words(void)
{
    register struct record *record;

    if (noted) {
        for (record = records; record++ != last_record;)
            fill_fields(record);
        for (record = records; record++ != last_record;) {
            subjects[0] = record;
            record->field[TAG] = best_outcome(TAGGING, outcome_count(TAGGING));
        }
        join_fragments();
        /* Now `detail` is free to hold the relation. */
        for (record = records; record++ != last_record;)
            if (record->field[HEAD])
                record->detail = relation_to(record, AT(record->field[HEAD]));
        row_begin('H');
        for (record = records; record++ != last_record;) {
            write_word(record);
            if (record != last_record)
                row_char(' ');
        }
        written += noted;
    }
    heap_release(records);
}
