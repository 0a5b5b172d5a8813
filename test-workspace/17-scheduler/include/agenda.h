#ifndef AGENDA_H
#define AGENDA_H

#include "slot.h"

/* Meetings that do not overlap, from the earliest to the latest. */
typedef struct {
    Slot meetings[AGENDA_CAPACITY];
    int count;
} Agenda;

/* False if the agenda is full, or the time is taken. */
bool agenda_book(Agenda *agenda, Slot meeting);
/* Books one meeting for each line. Returns how many were refused, or -1 without the file. */
int agenda_load(Agenda *agenda, const char *path);
int agenda_busy_minutes(const Agenda *agenda);

#endif
