#include "agenda.h"

#include <stdio.h>

bool agenda_book(Agenda *agenda, Slot meeting) {
    if (agenda->count == AGENDA_CAPACITY)
        return false;
    for (int i = 0; i < agenda->count; i++)
        if (slots_overlap(meeting, agenda->meetings[i]))
            return false;
    int at = agenda->count++;
    while (at > 0 && agenda->meetings[at - 1].start > meeting.start) {
        agenda->meetings[at] = agenda->meetings[at - 1];
        at--;
    }
    agenda->meetings[at] = meeting;
    return true;
}

int agenda_load(Agenda *agenda, const char *path) {
    FILE *file = fopen(path, "r");
    if (!file)
        return -1;
    int refused = 0;
    char line[64];
    while (fgets(line, sizeof line, file)) {
        Slot meeting;
        if (!slot_parse(line, &meeting) || !agenda_book(agenda, meeting))
            refused++;
    }
    fclose(file);
    return refused;
}

int agenda_busy_minutes(const Agenda *agenda) {
    int minutes = 0;
    for (int i = 0; i < agenda->count; i++)
        minutes += slot_minutes(agenda->meetings[i]);
    return minutes;
}
