/* The cases of the switch in interpreter.c, in the order of operations.py. One that ends with `break` falls
   through to the next instruction. */

case 0x26: case 0x2E: case 0x36: case 0x3E:
    hook->prefixes.segments[0] = hook->prefixes.segments[1] = ES + (opcode >> 3 & 3);
    goto prefix;
case REPNE: case REPE:
    hook->prefixes.repeat = (uint8_t)opcode;
    goto prefix;
case 0xF0: case 0xF1:
prefix:
    HAND_OVER_IF(++hook->prefixes.count > MOST_PREFIXES && !given);
    goto next_byte;

/* Arithmetic */
ALU(ADD) ALU(OR) ALU(ADC) ALU(SBB) ALU(AND) ALU(SUB) ALU(XOR) ALU(CMP)
BOTH_SIZES(0x80, ALU_IMMEDIATE(immediate(&in, size)))
BOTH_SIZES(0x82, ALU_IMMEDIATE(cut((int8_t)immediate(&in, 1), size)))
BOTH_SIZES(0x84, read_modrm(hook, &in, 0); alu(flags, AND, read_rm(hook, &in, size), read_register(hook, FIELD, size), size))
BOTH_SIZES(0xA8, alu(flags, AND, read_register(hook, AX, size), immediate(&in, size), size))
EIGHT(0x40):
    cpu[opcode & 7] = (uint16_t)count_by_one(flags, false, cpu[opcode & 7], 2);
    break;
EIGHT(0x48):
    cpu[opcode & 7] = (uint16_t)count_by_one(flags, true, cpu[opcode & 7], 2);
    break;
case 0xFE:
    read_modrm(hook, &in, 0x38);
    HAND_OVER_IF(FIELD > 1);
    GUARD_RM(1);
    write_rm(hook, &in, count_by_one(flags, FIELD, read_rm(hook, &in, 1), 1), 1);
    break;
BOTH_SIZES(0xD0, read_modrm(hook, &in, 0x38); GUARD_RM(size);
    write_rm(hook, &in, shift(flags, FIELD, read_rm(hook, &in, size), 1, size), size))
BOTH_SIZES(0xD2, read_modrm(hook, &in, 0x38); GUARD_RM(size); other = cpu[CX] & 0xFF; PROBE(other << 16);
    value = read_rm(hook, &in, size);
    write_rm(hook, &in, other ? shift(flags, FIELD, value, other, size) : value, size))
BOTH_SIZES(0xF6, read_modrm(hook, &in, 0x38);
    if (FIELD < 2) {
        other = immediate(&in, size);
        alu(flags, AND, read_rm(hook, &in, size), other, size);
    } else if (FIELD < 4) {
        GUARD_RM(size);
        value = read_rm(hook, &in, size);
        write_rm(hook, &in, FIELD == 2 ? ~value : alu(flags, SUB, 0, value, size), size);
    } else {
        HAND_OVER_IF(hook->prefixes.repeat);
        other = in.modrm >= 0xC0 ? read_rm(hook, &in, size) : peek(hook, in.base, in.offset, size);
        PROBE(arithmetic_facts(MULTIPLY + FIELD - 4, other, 8 * size, cpu));
        (FIELD < 6 ? multiply : divide)(hook, read_rm(hook, &in, size), FIELD & 1, size);
    })
case 0x27: case 0x2F: case 0x37: case 0x3F:
    PROBE((cpu[AX] & 0xFF) << 16 | (flags->auxiliary & FLAG_AF));
    adjust(hook, opcode < 0x30, opcode & 8 ? -1 : 1);
    break;
case 0xD4:
    in.form |= other = immediate(&in, 1);
    value = cpu[AX] & 0xFF;
    PROBE(value << 16);
    cpu[AX] = (uint16_t)(value / other << 8 | alu(flags, OR, value % other, 0, 1));
    break;
case 0xD5:
    in.form |= other = immediate(&in, 1);
    cpu[AX] = (uint16_t)alu(flags, OR, ((cpu[AX] >> 8) * other + cpu[AX]) & 0xFF, 0, 1);
    break;
case 0x98:
    cpu[AX] = (uint16_t)(int8_t)cpu[AX];
    break;
case 0x99:
    PROBE((uint32_t)(cpu[AX] & 0x8000) << 16);
    cpu[DX] = (uint16_t)-(cpu[AX] >> 15);
    break;
case 0xD6:
    PROBE(flags->carry);
    write_register(hook, AX, -flags->carry, 1);
    break;

/* Moves */
BOTH_SIZES(0x88, read_modrm(hook, &in, 0); GUARD_RM(size); write_rm(hook, &in, read_register(hook, FIELD, size), size))
BOTH_SIZES(0x8A, read_modrm(hook, &in, 0); write_register(hook, FIELD, read_rm(hook, &in, size), size))
case 0x8C:
    read_modrm(hook, &in, 0);
    GUARD_RM(2);
    write_rm(hook, &in, cpu[ES + (FIELD & 3)], 2);
    break;
case 0x8E:
    read_modrm(hook, &in, 0);
    HAND_OVER_IF(ES + (FIELD & 3) == CS);
    cpu[ES + (FIELD & 3)] = (uint16_t)read_rm(hook, &in, 2);
    HOLD_INTERRUPTS();
    break;
BOTH_SIZES(0xC6, read_modrm(hook, &in, 0); value = immediate(&in, size); GUARD_RM(size); write_rm(hook, &in, value, size))
EIGHT(0xB0):
    write_register(hook, opcode & 7, immediate(&in, 1), 1);
    break;
EIGHT(0xB8):
    cpu[opcode & 7] = (uint16_t)immediate(&in, 2);
    break;
BOTH_SIZES(0xA0, write_register(hook, AX, load(hook, segment_base(hook, DS), immediate(&in, 2), size), size))
BOTH_SIZES(0xA2, other = immediate(&in, 2); GUARD(segment_base(hook, DS), other, size);
    store(hook, segment_base(hook, DS), other, cpu[AX], size))
BOTH_SIZES(0x86, read_modrm(hook, &in, 0); GUARD_RM(size); value = read_rm(hook, &in, size);
    write_rm(hook, &in, read_register(hook, FIELD, size), size); write_register(hook, FIELD, value, size))
EIGHT(0x90):
    value = cpu[opcode & 7];
    cpu[opcode & 7] = cpu[AX];
    cpu[AX] = (uint16_t)value;
    break;
case 0x8D:
    read_modrm(hook, &in, 0);
    HAND_OVER_IF(in.modrm >= 0xC0);
    cpu[FIELD] = in.offset;
    break;
case 0xC4: case 0xC5:
    read_modrm(hook, &in, 0);
    HAND_OVER_IF(in.modrm >= 0xC0);
    cpu[FIELD] = (uint16_t)load(hook, in.base, in.offset, 2);
    cpu[opcode == 0xC4 ? ES : DS] = (uint16_t)load(hook, in.base, in.offset + 2, 2);
    break;
case 0xD7:
    write_register(hook, AX, load(hook, segment_base(hook, DS), cpu[BX] + (cpu[AX] & 0xFF), 1), 1);
    break;

/* The stack */
case 0x06: case 0x0E: case 0x16: case 0x1E:
    GUARD_PUSH();
    push(hook, cpu[ES + (opcode >> 3)]);
    break;
EIGHT(0x50): /* The 8088 pushes the value that SP has afterwards. */
    GUARD_PUSH();
    push(hook, cpu[opcode & 7] - 2 * ((opcode & 7) == SP));
    break;
case 0x9C:
    GUARD_PUSH();
    push(hook, packed_flags(hook));
    break;
EIGHT(0x58):
    value = pop(hook);
    cpu[opcode & 7] = (uint16_t)value;
    break;
case 0x07: case 0x17: case 0x1F:
    value = pop(hook);
    cpu[ES + (opcode >> 3)] = (uint16_t)value;
    HOLD_INTERRUPTS();
    break;
case 0x8F:
    read_modrm(hook, &in, 0);
    GUARD_RM(2);
    write_rm(hook, &in, pop(hook), 2);
    break;
case 0x9D:
    HAND_OVER_IF(peek(hook, cpu[SS] << 4, cpu[SP], 2) & FLAG_TF);
    SET_FLAGS(pop(hook));
    break;

/* Flags */
case 0x9F:
    write_register(hook, 4, packed_flags(hook), 1);
    break;
case 0x9E:
    unpack_flags(hook, (packed_flags(hook) & 0xFF00) | cpu[AX] >> 8);
    break;
case 0xF5:
    flags->carry ^= 1;
    break;
case 0xF8: case 0xF9:
    flags->carry = opcode & 1;
    break;
case 0xFA:
    cpu[FLAGS] &= ~FLAG_IF;
    break;
case 0xFB:
    SET_FLAGS(packed_flags(hook) | FLAG_IF);
    HOLD_INTERRUPTS();
    break;
case 0xFC: case 0xFD:
    cpu[FLAGS] = (uint16_t)((cpu[FLAGS] & ~FLAG_DF) | FLAG_DF * (opcode & 1));
    break;

STRING(MOVS) STRING(CMPS) STRING(STOS) STRING(LODS) STRING(SCAS)

/* Branches and jumps */
CONDITION(0x0, flags->overflow)
CONDITION(0x2, flags->carry)
CONDITION(0x4, !flags->not_zero)
CONDITION(0x6, flags->carry || !flags->not_zero)
CONDITION(0x8, flags->sign < 0)
CONDITION(0xA, has_even_parity(flags))
CONDITION(0xC, (flags->sign < 0) != flags->overflow)
CONDITION(0xE, (flags->sign < 0) != flags->overflow || !flags->not_zero)
case 0xE0: BRANCH(--cpu[CX] && flags->not_zero)
case 0xE1: BRANCH(--cpu[CX] && !flags->not_zero)
case 0xE2: BRANCH(--cpu[CX])
case 0xE3: BRANCH(!cpu[CX])
case 0xEB:
    value = (int8_t)immediate(&in, 1);
    JUMP(NEXT_IP + value);
case 0xE9:
    value = immediate(&in, 2);
    JUMP(NEXT_IP + value);
case 0xE8:
    value = immediate(&in, 2);
    push(hook, NEXT_IP);
    hook->edge = CALL;
    JUMP(NEXT_IP + value);
case 0xEA: case 0x9A:
    value = immediate(&in, 2);
    other = immediate(&in, 2);
far_jump:
    if (opcode == 0x9A) {
        push(hook, cpu[CS]);
        push(hook, NEXT_IP);
        hook->edge = CALL;
    }
    cpu[CS] = (uint16_t)other;
    JUMP(value);
case 0xFF:
    read_modrm(hook, &in, 0x38);
    if (FIELD < 2) {
        GUARD_RM(2);
        write_rm(hook, &in, count_by_one(flags, FIELD, read_rm(hook, &in, 2), 2), 2);
        break;
    }
    if (FIELD >= 6) {
        GUARD_PUSH();
        push(hook, read_rm(hook, &in, 2) - 2 * ((in.modrm & 0xC7) == (0xC0 | SP)));
        break;
    }
    HAND_OVER_IF(FIELD & 1 && in.modrm >= 0xC0);
    value = read_rm(hook, &in, 2);
    if (FIELD & 1) {
        other = load(hook, in.base, in.offset + 2, 2);
        opcode = FIELD == 3 ? 0x9A : 0xEA;
        goto far_jump;
    }
    if (FIELD == 2) {
        push(hook, NEXT_IP);
        hook->edge = CALL;
    }
    JUMP(value);
case 0xC1: case 0xC3:
    hook->edge = RETURN;
    JUMP(pop(hook));
case 0xC0: case 0xC2: case 0xC8: case 0xC9: case 0xCA: case 0xCB:
    hook->edge = RETURN;
    other = opcode & 1 ? 0 : immediate(&in, 2);
    value = pop(hook);
    if (opcode & 8)
        cpu[CS] = (uint16_t)pop(hook);
    cpu[SP] += other;
    JUMP(value);
case 0xCC: case 0xCD:
    value = opcode == 0xCC ? 3 : immediate(&in, 1);
    enter_interrupt(hook, value, NEXT_IP);
    hook->edge = CALL;
    JUMP(cpu[IP]);
case 0xCE:
    HAND_OVER_IF(flags->overflow);
    break;
case 0xCF:
    HAND_OVER_IF(peek(hook, cpu[SS] << 4, cpu[SP] + 4, 2) & FLAG_TF);
    hook->edge = RETURN;
    value = pop(hook);
    cpu[CS] = (uint16_t)pop(hook);
    SET_FLAGS(pop(hook));
    JUMP(value);

/* A device may change anything, so the run ends with the instruction. */
case 0xE4: case 0xE5: case 0xE6: case 0xE7: case 0xEC: case 0xED: case 0xEE: case 0xEF:
    HAND_OVER_IF(hook->prefixes.count);
    value = opcode & 8 ? cpu[DX] : immediate(&in, 1);
    SAVE();
    cpu[IP] = NEXT_IP;
    leave_nodes(hook);
    use_port(hook, opcode, (uint16_t)value);
    find_nodes(hook);
    RESUME();
    hook->limit = 0;
    if (RARELY(hook->failed))
        return PAUSED;
    JUMP(cpu[IP]);

/* There is no 8087. */
EIGHT(0xD8):
    read_modrm(hook, &in, 0);
    break;
case 0x9B:
    break;
default:
    goto hand_over;
