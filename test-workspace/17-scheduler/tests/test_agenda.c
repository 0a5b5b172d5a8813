#include "agenda.h"
#include "check.h"

static void test_keeps_meetings_in_order(void) {
    Agenda agenda = {.count = 0};
    CHECK(agenda_book(&agenda, (Slot){840, 900}));
    CHECK(agenda_book(&agenda, (Slot){540, 600}));
    CHECK(agenda.meetings[0].start == 540);
    CHECK(agenda.meetings[1].start == 840);
}

static void test_refuses_a_time_that_is_taken(void) {
    Agenda agenda = {.count = 0};
    CHECK(agenda_book(&agenda, (Slot){540, 660}));
    CHECK(!agenda_book(&agenda, (Slot){600, 720}));
    CHECK(agenda.count == 1);
}

static void test_loads_a_day(void) {
    Agenda agenda = {.count = 0};
    CHECK(agenda_load(&agenda, "tests/data/monday.txt") == 1);
    CHECK(agenda_busy_minutes(&agenda) == 195);
}

int main(void) {
    test_keeps_meetings_in_order();
    test_refuses_a_time_that_is_taken();
    test_loads_a_day();
    return failures != 0;
}
