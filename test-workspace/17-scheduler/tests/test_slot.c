#include "check.h"
#include "slot.h"

static void test_parses_a_slot(void) {
    Slot slot;
    CHECK(slot_parse("09:15-10:45", &slot));
    CHECK(slot.start == 555);
    CHECK(slot_minutes(slot) == 90);
}

static void test_rejects_what_is_no_slot(void) {
    Slot slot;
    CHECK(!slot_parse("lunch", &slot));
    CHECK(!slot_parse("09:60-10:00", &slot));
    CHECK(!slot_parse("11:00-10:00", &slot));
}

static void test_a_shared_minute_is_an_overlap(void) {
    Slot morning = {540, 720}, noon = {719, 780}, evening = {1080, 1200};
    CHECK(slots_overlap(morning, noon));
    CHECK(slots_overlap(noon, morning));
    CHECK(!slots_overlap(evening, morning));
}

static void test_one_may_start_as_another_ends(void) {
    Slot first = {540, 600}, second = {600, 660};
    CHECK(!slots_overlap(first, second));
    CHECK(!slots_overlap(second, first));
}

int main(void) {
    test_parses_a_slot();
    test_rejects_what_is_no_slot();
    test_a_shared_minute_is_an_overlap();
    test_one_may_start_as_another_ends();
    return failures != 0;
}
