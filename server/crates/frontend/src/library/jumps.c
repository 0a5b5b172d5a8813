/* setjmp.h. `longjmp` only notes where to go and returns. `lower/unwinding.rs` adds the code that
   leaves each caller, and the calls of the helpers here. */

bool __is_jumping;
/* The buffer of the jump under way: a frame, its function, and the number of a `setjmp` in that. */
long __jump_target[3];
int __jump_value;
/* The innermost frame of a function with a `setjmp`: the next such frame, and its function. */
long *__jump_frames;

void __enter_frame(long *frame, long function) {
    frame[0] = (long)__jump_frames, frame[1] = function;
    __jump_frames = frame;
}

void __leave_frame(long *frame) { __jump_frames = (long *)frame[0]; }

int __set_jump(long *buffer, long *frame, long number) {
    buffer[0] = (long)frame, buffer[1] = frame[1], buffer[2] = number;
    return 0;
}

/* The number of the `setjmp` in this frame that the jump goes to, or else 0. */
long __landing_place(long *frame) { return __jump_target[0] == (long)frame ? __jump_target[2] : 0; }
int __land(void) { return __is_jumping = 0, __jump_value; }

int setjmp(jmp_buf buffer) {
    /* Naming them makes them part of the program. */
    __enter_frame, __leave_frame, __set_jump, __landing_place, __land;
    __unmodelled("calling `setjmp` through a pointer");
}

void longjmp(jmp_buf buffer, int value) {
    long *frame = __jump_frames;
    while (frame && (long)frame != buffer[0]) frame = (long *)frame[0];
    if (!frame || frame[1] != buffer[1]) __fail("`longjmp` is given a buffer that no running function has set with `setjmp`");
    __copy(__jump_target, buffer, sizeof __jump_target);
    __jump_value = value + !value, __is_jumping = 1;
}

void _longjmp(jmp_buf buffer, int value) { longjmp(buffer, value); }
void siglongjmp(jmp_buf buffer, int value) { longjmp(buffer, value); }
