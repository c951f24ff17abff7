/* Runs code where it lies, an instruction at a time. Most of a DOS program runs a few times or changes itself,
   so translating it would cost more than it saves; `tiers.py` gives Unicorn the loops that repay that.

   It does what Unicorn does with the spellings of rewrite.py, and hands the same instructions to Python. It
   knows no timing: it names each instruction's form as forms.py describes, and is told the recipe. */
#include "operands.h"

enum { MOST_PREFIXES = 4, LONGEST_INSTRUCTION = MOST_PREFIXES + 6 };
enum { LAST_IP = SEGMENT - LONGEST_INSTRUCTION - QUEUE_BYTES, FLAG_TF = 0x100 };
/* A prefix, and so no instruction's form. Its row stays empty. */
enum { PROBED_FORM = 0xF100 };

static const struct {
    uint8_t base, index, segment;
} ADDRESSES[8] = {{BX, SI, DS},   {BX, DI, DS},   {BP, SI, SS},   {BP, DI, SS},
                  {SI, ZERO, DS}, {DI, ZERO, DS}, {BP, ZERO, SS}, {BX, ZERO, DS}};

/* An instruction as far as it has been read. The compiler keeps it in registers. */
typedef struct {
    const uint8_t *code;
    uint32_t length, form, base, offset, modrm;
} Reading;

INLINE uint32_t immediate(Reading *in, int size)
{
    in->length += size;
    return size == 1 ? in->code[in->length - 1] : word_at(in->code + in->length - 2);
}

INLINE uint32_t segment_base(const Hook *hook, int usual)
{
    return hook->cpu[hook->prefixes.segments[usual == SS]] << 4;
}

/* `field_mask` keeps ModR/M's middle field in the form, where it chooses the operation. */
INLINE void read_modrm(const Hook *hook, Reading *in, int field_mask)
{
    int modrm = in->modrm = immediate(in, 1);
    in->form |= modrm & (field_mask | (modrm < 0xC0 ? 0xC7 : 0xC0));
    if (modrm >= 0xC0)
        return;
    if ((modrm & 0xC7) == 6) {
        in->offset = (uint16_t)immediate(in, 2);
        in->base = segment_base(hook, DS);
        return;
    }
    uint32_t offset = hook->cpu[ADDRESSES[modrm & 7].base] + hook->cpu[ADDRESSES[modrm & 7].index];
    in->base = segment_base(hook, ADDRESSES[modrm & 7].segment);
    if (modrm >= 0x40)
        offset += modrm < 0x80 ? (int8_t)immediate(in, 1) : (int)immediate(in, 2);
    in->offset = (uint16_t)offset;
}

INLINE uint32_t read_rm(Hook *hook, const Reading *in, int size)
{
    return in->modrm >= 0xC0 ? read_register(hook, in->modrm & 7, size) : load(hook, in->base, in->offset, size);
}

INLINE void write_rm(Hook *hook, const Reading *in, uint32_t value, int size)
{
    if (in->modrm >= 0xC0)
        write_register(hook, in->modrm & 7, value, size);
    else
        store(hook, in->base, in->offset, value, size);
}

static void enter_interrupt(Hook *hook, int vector, uint16_t return_ip)
{
    uint32_t ip = peek(hook, 0, 4 * vector, 2), cs = peek(hook, 0, 4 * vector + 2, 2);
    push(hook, packed_flags(hook));
    push(hook, hook->cpu[CS]);
    push(hook, return_ip);
    hook->cpu[FLAGS] &= ~FLAG_IF;
    hook->cpu[CS] = (uint16_t)cs;
    hook->cpu[IP] = (uint16_t)ip;
}

/* Calls the machine for each byte, with the clock at the instruction's start. */
static void use_port(Hook *hook, int opcode, uint16_t port)
{
    for (int half = 0; half <= (opcode & 1) && !hook->failed; half++, port++) {
        PyObject *answer = opcode & 2 ? PyObject_CallMethod(hook->ports, "write", "ii", port, read_register(hook, 4 * half, 1))
                                      : PyObject_CallMethod(hook->ports, "read", "i", port);
        if (answer && !(opcode & 2))
            write_register(hook, 4 * half, (uint32_t)PyLong_AsLong(answer), 1);
        Py_XDECREF(answer);
        if (PyErr_Occurred())
            fail(hook);
    }
}

static void report_edge(Hook *hook, int edge)
{
    const uint16_t *cpu = hook->cpu;
    PyObject *answer = PyObject_CallFunction(hook->on_edge, "iIIiiK", edge, hook->address, ((cpu[CS] << 4) + cpu[IP]) % MEGABYTE,
                                             cpu[SS], cpu[SP], (unsigned long long)hook->clock.cycles);
    if (!answer)
        fail(hook);
    Py_XDECREF(answer);
}

#define FIELD (in.modrm >> 3 & 7)
#define NEXT_IP ((uint16_t)(ip + in.length))
#define HAND_OVER_IF(condition) if (RARELY(condition)) goto hand_over
#define GUARD(base, offset, size) HAND_OVER_IF(may_overwrite_queue(hook, base, offset, size, address + in.length))
#define GUARD_RM(size) if (in.modrm < 0xC0) GUARD(in.base, in.offset, size)
#define GUARD_PUSH() GUARD(cpu[SS] << 4, cpu[SP] - 2, 2)
#define JUMP(target) do { ip = (uint16_t)(target); goto jumped; } while (0)
#define BRANCH(condition) { int8_t distance = (int8_t)immediate(&in, 1); if (condition) { in.form |= 1; JUMP(NEXT_IP + distance); } break; }
/* What follows waits one instruction for an interrupt. */
#define HOLD_INTERRUPTS() (hook->held_at = hook->instructions + (tally >> 32) + 1)
#define SET_FLAGS(packed) do { unpack_flags(hook, packed); if (hook->interrupt_pending) hook->limit = 0; } while (0)
/* The clock and the count live in locals, except while somebody else may look at them. */
#define SAVE() (hook->clock.cycles += spent, hook->clock.refresh_cycles += spent - (uint32_t)tally, hook->limit -= spent, \
                hook->instructions += tally >> 32, hook->nodes[0] = node, hook->nodes[1] = bare_node, spent = tally = 0)
#define RESUME() (node = hook->nodes[0], bare_node = hook->nodes[1], \
                  hook->limit = Py_MIN(hook->limit, (int64_t)(hook->pause_at - hook->clock.cycles)))
/* Its time depends on its operands, so it is charged the long way. */
#define PROBE(facts) if (!given) { hook->recipe = recipe_by_facts(hook, in.form, facts); HAND_OVER_IF(hook->recipe == NO_RECIPE); in.form = PROBED_FORM; }

#define BOTH_SIZES(opcode, ...) \
    case opcode: { enum { size = 1 }; __VA_ARGS__; break; } \
    case opcode + 1: { enum { size = 2 }; __VA_ARGS__; break; }
#define EIGHT(opcode) case opcode: case opcode + 1: case opcode + 2: case opcode + 3: \
                      case opcode + 4: case opcode + 5: case opcode + 6: case opcode + 7
#define ALU_INTO_RM(operation, right) \
    if (operation != CMP) GUARD_RM(size); \
    value = alu(flags, operation, read_rm(hook, &in, size), right, size); \
    if (operation != CMP) write_rm(hook, &in, value, size)
#define ALU_INTO_REGISTER(operation, number, right) \
    value = right; \
    value = alu(flags, operation, read_register(hook, number, size), value, size); \
    if (operation != CMP) write_register(hook, number, value, size)
#define ALU(operation) \
    BOTH_SIZES(8 * operation, read_modrm(hook, &in, 0); ALU_INTO_RM(operation, read_register(hook, FIELD, size))) \
    BOTH_SIZES(8 * operation + 2, read_modrm(hook, &in, 0); ALU_INTO_REGISTER(operation, FIELD, read_rm(hook, &in, size))) \
    BOTH_SIZES(8 * operation + 4, ALU_INTO_REGISTER(operation, AX, immediate(&in, size)))
#define ALU_CASE(operation) case operation: ALU_INTO_RM(operation, other); break
#define ALU_IMMEDIATE(right) \
    read_modrm(hook, &in, 0x38); \
    other = right; \
    switch (FIELD) { ALU_CASE(ADD); ALU_CASE(OR); ALU_CASE(ADC); ALU_CASE(SBB); ALU_CASE(AND); ALU_CASE(SUB); ALU_CASE(XOR); ALU_CASE(CMP); }
#define CONDITION(low, holds) case 0x60 + low: case 0x70 + low: BRANCH(holds) case 0x61 + low: case 0x71 + low: BRANCH(!(holds))
#define STRING(operation) BOTH_SIZES(operation, \
    if (RARELY(hook->prefixes.repeat)) goto repeated; \
    if (operation == MOVS || operation == STOS) GUARD(cpu[ES] << 4, cpu[DI], size); \
    string_element(hook, operation, segment_base(hook, DS), size))

static const Prefixes NO_PREFIXES = {.segments = {DS, SS}};

/* What the tables could not charge. With a profile they stay out of use, so every instruction comes here. */
Py_NO_INLINE static void settle(Hook *hook, uint32_t form)
{
    int edge = hook->edge;
    if (hook->prefixes.count)
        charge_quickly(hook, form_recipe(hook, PREFIX_FORM), hook->prefixes.count, 0);
    hook->prefixes = NO_PREFIXES;
    hook->edge = NO_EDGE;
    charge_quickly(hook, form == PROBED_FORM ? hook->recipe : form_recipe(hook, form), 1, 1);
    if (edge != NO_EDGE && hook->on_edge && hook->on_edge != Py_None && !hook->failed)
        report_edge(hook, edge);
}

/* `given` is a constant in each of its two copies. */
INLINE Exit run(Hook *hook, const uint8_t *given)
{
    uint16_t *const cpu = hook->cpu;
    Flags *const flags = &hook->flags;
    const uint8_t *const memory = hook->buffers[MEMORY].buf;
    uint32_t ip = cpu[IP], node = hook->nodes[0], bare_node = hook->nodes[1], value, other;
    /* The tally has the instructions in its high half, and the cycles without refresh in its low. */
    uint64_t spent = 0, tally = 0, first = hook->instructions;
    uint32_t start = (cpu[CS] << 4) + ip;
    Exit exit = PAUSED;
    hook->prefixes = NO_PREFIXES;

    do {
        uint32_t address = (cpu[CS] << 4) + ip;
        if (!given && RARELY(hook->places[address] != hook->zones.present || ip > LAST_IP)) {
            /* Python runs the code at which addresses wrap, and a trap is passed only once it has been served. */
            HAND_OVER_IF(hook->places[address] & NO_CODE || ip > LAST_IP);
            SAVE();
            HAND_OVER_IF(hook->places[address] & (TRAP | GUARDED) && (hook->instructions != first || address != start));
            enter_zone(hook, address);
        }
        hook->address = given ? address % MEGABYTE : address;
        Reading in;
        in.code = given ? given : memory + address;
        in.length = in.base = in.offset = 0;
    next_byte:;
        uint32_t opcode = immediate(&in, 1);
        in.form = opcode << 8;
        switch (opcode) {
#include "instructions.h"
        }
        ip = NEXT_IP;
    jumped:
        if (given)
            break;
        uint32_t row = hook->form_rows[in.form];
        uint32_t pace = hook->paces[0][row + node], bare_pace = hook->paces[1][row + bare_node];
        if (RARELY(!pace || !bare_pace || hook->prefixes.count)) {
            SAVE();
            cpu[IP] = (uint16_t)ip;
            settle(hook, in.form);
            RESUME();
            continue;
        }
        node = (uint16_t)pace;
        bare_node = (uint16_t)bare_pace;
        spent += pace >> 16;
        tally += (bare_pace >> 16) + (UINT64_C(1) << 32);
        continue;

    repeated:
        SAVE();
        switch (repeat_string(hook, opcode, hook->prefixes.repeat, hook->prefixes.count, segment_base(hook, DS), address + in.length)) {
        case REPEAT_DONE: ip = NEXT_IP; break;
        case REPEAT_PAUSED: exit = PAUSED_IN_REPEAT, hook->limit = 0; break;
        case REPEAT_REFUSED: goto hand_over;
        }
        hook->prefixes = NO_PREFIXES;
        RESUME();
    } while (!given && (int64_t)spent < hook->limit);
    if (false) {
    hand_over:
        exit = HANDED_OVER;
    }
    SAVE();
    cpu[IP] = (uint16_t)ip;
    return exit;
}

Exit interpret(Hook *hook)
{
    return run(hook, NULL);
}

Exit execute(Hook *hook, const uint8_t *code)
{
    return code ? run(hook, code) : HANDED_OVER;
}
