#include "slot.h"

#include <stdio.h>

static bool is_time(int hour, int minute) {
    return hour >= 0 && hour < 24 && minute >= 0 && minute < 60;
}

bool slot_parse(const char *text, Slot *slot) {
    int from_hour, from_minute, to_hour, to_minute;
    if (sscanf(text, "%d:%d-%d:%d", &from_hour, &from_minute, &to_hour, &to_minute) != 4)
        return false;
    if (!is_time(from_hour, from_minute) || !is_time(to_hour, to_minute))
        return false;
    slot->start = from_hour * 60 + from_minute;
    slot->end = to_hour * 60 + to_minute;
    return slot->start < slot->end;
}

int slot_minutes(Slot slot) {
    return slot.end - slot.start;
}

bool slots_overlap(Slot a, Slot b) {
    return a.start <= b.end && b.start < a.end;
}
