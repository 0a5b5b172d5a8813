#ifndef SLOT_H
#define SLOT_H

#include <stdbool.h>

/* A part of a day, in minutes after midnight. It ends just before `end`. */
typedef struct {
    int start;
    int end;
} Slot;

/* Reads "09:00-10:30". */
bool slot_parse(const char *text, Slot *slot);
int slot_minutes(Slot slot);
bool slots_overlap(Slot a, Slot b);

#endif
