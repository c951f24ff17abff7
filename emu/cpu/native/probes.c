/* The twin of read_facts in probes.py, which explains the facts. */
#include "model.h"

enum {
    NEGATIVE_ACCUMULATOR = 1 << 5,
    NEGATIVE_OPERAND = 1 << 6,
    PRODUCT_FITS = 1 << 7,
    ODD_QUOTIENT = 1 << 7,
    EXTREME_OPERAND = 1 << 8,
    FAULT_BEFORE = 1 << 8,
    FAULT_AFTER = 1 << 9,
};

static uint32_t read_operand(const Access *operand, const uint16_t *registers, const uint8_t *memory)
{
    uint32_t value;
    if (operand->segment == ZERO) {
        value = registers[operand->base] >> operand->displacement;
    } else {
        uint32_t base = registers[operand->segment] << 4;
        uint16_t low = registers[operand->base] + registers[operand->index] + operand->displacement;
        uint16_t high = low + 1;
        value = memory[(base + low) % MEGABYTE] | memory[(base + high) % MEGABYTE] << 8;
    }
    return operand->size == 1 ? value & 0xFF : value;
}

static int64_t to_signed(int64_t value, int bits)
{
    return value - (value >> (bits - 1) << bits);
}

static uint32_t signs(int64_t accumulator, int64_t operand)
{
    return NEGATIVE_ACCUMULATOR * (accumulator < 0) | NEGATIVE_OPERAND * (operand < 0);
}

static uint32_t multiplication_facts(int64_t multiplier, int64_t operand, int bits, bool is_signed)
{
    int64_t lowest = 0;
    if (is_signed) {
        multiplier = to_signed(multiplier, bits);
        operand = to_signed(operand, bits);
        lowest = -(1 << (bits - 1));
    }
    bool fits = lowest <= multiplier * operand && multiplier * operand < lowest + (1 << bits);
    bool extreme = llabs(operand) >> (bits - 1);
    uint32_t facts = signs(multiplier, operand) | PRODUCT_FITS * fits | EXTREME_OPERAND * extreme;
    for (int64_t ones = llabs(multiplier); ones; ones &= ones - 1)
        facts++;
    return facts;
}

static uint32_t division_facts(int64_t dividend, int64_t divisor, int bits, bool is_signed)
{
    if (is_signed) {
        dividend = to_signed(dividend, 2 * bits);
        divisor = to_signed(divisor, bits);
    }
    uint32_t facts = signs(dividend, divisor), quotient = 0;
    dividend = llabs(dividend);
    divisor = llabs(divisor);
    int64_t remainder = dividend >> bits;
    if (remainder >= divisor)
        return facts | FAULT_BEFORE;
    for (int bit = bits - 1; bit >= 0; bit--) {
        remainder = remainder << 1 | (dividend >> bit & 1);
        bool subtracts = remainder >= divisor;
        facts += subtracts & (remainder >> bits == 0);
        remainder -= subtracts ? divisor : 0;
        quotient = quotient << 1 | subtracts;
    }
    return facts | ODD_QUOTIENT * (quotient & 1) | FAULT_AFTER * (is_signed && quotient >> (bits - 1));
}

uint32_t arithmetic_facts(int kind, uint32_t operand, int bits, const uint16_t *registers)
{
    uint32_t ax = registers[AX];
    if (kind == MULTIPLY || kind == SIGNED_MULTIPLY)
        return multiplication_facts(ax & ((1 << bits) - 1), operand, bits, kind == SIGNED_MULTIPLY);
    uint32_t dividend = bits == 8 ? ax : (uint32_t)registers[DX] << 16 | ax;
    return division_facts(dividend, operand, bits, kind == SIGNED_DIVIDE);
}

uint32_t read_facts(const Probe *probe, const uint16_t *registers, const uint8_t *memory)
{
    uint32_t operand = read_operand(&probe->operand, registers, memory);
    if (probe->kind == BITS)
        return (operand & probe->operand_mask) << 16 | (registers[FLAGS] & probe->flag_mask);
    return arithmetic_facts(probe->kind, operand, 8 * probe->operand.size, registers);
}
