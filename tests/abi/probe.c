/* The C half of the comparison. probes.py fills in the two gaps. */

#include <stdio.h>
#include <string.h>

/* Any signed or unsigned integer. A 32-bit compiler has no type that holds them all. */
typedef struct {
    int is_negative;
    unsigned long long bits;
} Number;

#define NUMBER(value) {(value) < 0, (unsigned long long)(value)}

static const Number NUMBERS[] = {
/*NUMBERS*/
};

static void number(Number value) {
    printf("%s%llu\n", value.is_negative ? "-" : "", value.is_negative ? -value.bits : value.bits);
}

#define NULL_HANDLE(Handle) printf("%llu\n", (unsigned long long)(Handle)VK_NULL_HANDLE)

static void real(double value) { printf("%.12f\n", value); }

/* Prints the bytes of a zeroed struct after one bit-field is set to all ones. */
#define SET_BITS(Record, member) {                                                  \
    Record record;                                                                  \
    memset(&record, 0, sizeof record);                                              \
    record.member = -1;                                                             \
    for (size_t at = 0; at < sizeof record; at++)                                   \
        printf("%02x", ((unsigned char *)&record)[at]);                             \
    puts("");                                                                       \
}

/* Prints what a bit-field holds while each bit of the struct in turn is the only one set. */
#define GET_BITS(Record, member) {                                                  \
    for (size_t bit = 0; bit < 8 * sizeof(Record); bit++) {                         \
        Record record;                                                              \
        memset(&record, 0, sizeof record);                                          \
        ((unsigned char *)&record)[bit / 8] = 1 << bit % 8;                         \
        if (record.member) printf("%zu:%llx ", bit, (unsigned long long)record.member); \
    }                                                                               \
    puts("");                                                                       \
}

int main(void) {
    for (size_t at = 0; at < sizeof NUMBERS / sizeof *NUMBERS; at++) number(NUMBERS[at]);
/*MAIN*/
    return 0;
}
