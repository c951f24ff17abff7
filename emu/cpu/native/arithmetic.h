/* The interpreter's arithmetic and flags. A flag that Intel leaves undefined gets the value that Unicorn
   gives it, so that no result depends on which of the two ran an instruction. */
#ifndef ARITHMETIC_H
#define ARITHMETIC_H

#include "hook.h"

enum { ADD, OR, ADC, SBB, AND, SUB, XOR, CMP };
enum { ROL, ROR, RCL, RCR, SHL, SHR, SETMO, SAR, MAX_SHIFT = 31 };

/* `size` is 1 or 2, and a constant wherever speed counts. */
#define TOP_BIT(size) (8 * (size) - 1)

INLINE uint32_t cut(uint32_t value, int size)
{
    return size == 1 ? (uint8_t)value : (uint16_t)value;
}

INLINE int32_t extended(uint32_t value, int size)
{
    return size == 1 ? (int8_t)value : (int16_t)value;
}

INLINE uint32_t with_result(Flags *flags, uint32_t result, int size)
{
    flags->not_zero = flags->sign = extended(result, size);
    flags->parity = (uint8_t)result;
    return cut(result, size);
}

INLINE bool has_even_parity(const Flags *flags)
{
    return !(0x6996 >> ((flags->parity ^ flags->parity >> 4) & 15) & 1);
}

static inline uint16_t packed_flags(const Hook *hook)
{
    const Flags *flags = &hook->flags;
    return FLAGS_ALWAYS_SET | (hook->cpu[FLAGS] & (FLAG_IF | FLAG_DF)) | flags->carry | has_even_parity(flags) << 2 |
           (flags->auxiliary & FLAG_AF) | !flags->not_zero << 6 | (flags->sign < 0) << 7 | flags->overflow << 11;
}

static inline void unpack_flags(Hook *hook, uint16_t packed)
{
    hook->cpu[FLAGS] = packed;
    hook->flags = (Flags){.not_zero = !(packed & FLAG_ZF), .sign = (int8_t)packed, .parity = !(packed & 4),
                          .carry = packed & 1, .overflow = packed >> 11 & 1, .auxiliary = (uint8_t)packed};
}

INLINE uint32_t alu(Flags *flags, int operation, uint32_t left, uint32_t right, int size)
{
    uint32_t result;
    if (operation == OR || operation == AND || operation == XOR) {
        result = operation == OR ? left | right : operation == AND ? left & right : left ^ right;
        flags->carry = flags->overflow = flags->auxiliary = 0;
        return with_result(flags, result, size);
    }
    uint32_t carry = operation == ADC || operation == SBB ? flags->carry : 0;
    bool adds = operation == ADD || operation == ADC;
    result = adds ? left + right + carry : left - right - carry;
    flags->carry = result >> 8 * size & 1;
    flags->overflow = ((left ^ result) & (adds ? right ^ result : left ^ right)) >> TOP_BIT(size) & 1;
    flags->auxiliary = (uint8_t)(left ^ right ^ result);
    return with_result(flags, result, size);
}

INLINE uint32_t count_by_one(Flags *flags, bool down, uint32_t value, int size)
{
    uint8_t carry = flags->carry;
    value = down ? alu(flags, SUB, value, 1, size) : alu(flags, ADD, value, 1, size);
    flags->carry = carry;
    return value;
}

/* `count` is 1 or more. */
INLINE uint32_t shift(Flags *flags, int operation, uint32_t value, int count, int size)
{
    int bits = 8 * size, top = TOP_BIT(size);
    if (operation == SETMO)
        return alu(flags, OR, value, cut(~0u, size), size);
    if (operation >= SHL) {
        count = Py_MIN(count, MAX_SHIFT);
        int32_t source = operation == SAR ? extended(value, size) : (int32_t)value;
        uint32_t nearly = operation == SHL ? value << (count - 1) : (uint32_t)(source >> (count - 1));
        uint32_t result = operation == SHL ? nearly << 1 : (uint32_t)((int32_t)nearly >> 1);
        flags->carry = (operation == SHL ? nearly >> top : nearly) & 1;
        flags->overflow = (nearly ^ result) >> top & 1;
        flags->auxiliary = 0;
        return with_result(flags, result, size);
    }
    bool through_carry = operation >= RCL;
    int period = bits + through_carry, left = count % period;
    if (through_carry && !left)
        return value;
    left = operation & 1 ? (period - left) % period : left;
    uint64_t whole = through_carry ? value | flags->carry << bits : value;
    uint64_t turned = whole << left | whole >> (period - left);
    uint32_t result = cut((uint32_t)turned, size);
    flags->carry = (through_carry ? turned >> bits : operation == ROL ? result : result >> top) & 1;
    uint32_t other = through_carry ? value >> top : operation == ROL ? result : result >> (top - 1);
    flags->overflow = (result >> top ^ other) & 1;
    return result;
}

static inline void multiply(Hook *hook, uint32_t operand, bool is_signed, int size)
{
    uint16_t *cpu = hook->cpu;
    uint32_t product = is_signed ? (uint32_t)(extended(cpu[AX], size) * extended(operand, size))
                                 : cut(cpu[AX], size) * operand;
    bool fits = product == (is_signed ? (uint32_t)extended(product, size) : cut(product, size));
    cpu[AX] = (uint16_t)product;
    if (size == 2)
        cpu[DX] = product >> 16;
    with_result(&hook->flags, product, size);
    hook->flags.carry = hook->flags.overflow = !fits;
    hook->flags.auxiliary = 0;
}

/* Python takes a division that faults. */
static inline void divide(Hook *hook, uint32_t operand, bool is_signed, int size)
{
    uint16_t *cpu = hook->cpu;
    uint32_t bits = size == 1 ? cpu[AX] : (uint32_t)cpu[DX] << 16 | cpu[AX];
    int64_t dividend = !is_signed ? (int64_t)bits : size == 1 ? (int16_t)bits : (int32_t)bits;
    int64_t divisor = is_signed ? extended(operand, size) : (int64_t)operand;
    uint16_t quotient = (uint16_t)(dividend / divisor), remainder = (uint16_t)(dividend % divisor);
    cpu[AX] = size == 1 ? (uint16_t)((quotient & 0xFF) | remainder << 8) : quotient;
    if (size == 2)
        cpu[DX] = remainder;
}

/* DAA, DAS, AAA and AAS. Python takes the operands for which the 8088 differs from its successors. */
static inline void adjust(Hook *hook, bool decimal, int direction)
{
    Flags *flags = &hook->flags;
    int low = hook->cpu[AX] & 0xFF, high = hook->cpu[AX] >> 8;
    bool digit = (low & 15) > 9 || flags->auxiliary & FLAG_AF;
    if (decimal) {
        flags->carry |= low > 0x99;
        flags->overflow = 0;
        low = with_result(flags, low + direction * (6 * digit + 0x60 * flags->carry), 1);
    } else {
        flags->carry = digit;
        low = (low + direction * 6 * digit) & 15;
        high += direction * digit;
    }
    flags->auxiliary = FLAG_AF * digit;
    hook->cpu[AX] = (uint16_t)(low | (high & 0xFF) << 8);
}

#endif
