// All that generated programs need of the operating system, in sections as runtime.c is. It follows headers.h.
// Streams have their POSIX numbers. After a change, run scripts/runtime-ll.

//: system_start system_write system_is_terminal system_has_no_reader system_error
#ifdef _WIN32
static HANDLE handle_of(int stream) { return GetStdHandle(STD_INPUT_HANDLE - (DWORD)stream); }

static void system_start(void) {}

static int system_is_terminal(int stream) {
    DWORD mode;
    return GetConsoleMode(handle_of(stream), &mode) != 0;
}

// A console takes UTF-16, so each character waits until it is whole.
static int write_to_console(int stream, const unsigned char *bytes, size_t length) {
    static unsigned char held[4];
    static int count;
    for (size_t at = 0; at < length; at++) {
        held[count++] = bytes[at];
        const int is_broken = count > 1 && (bytes[at] & 0xc0) != 0x80;
        if (!is_broken && count < 1 + (held[0] >= 0xc2) + (held[0] >= 0xe0) + (held[0] >= 0xf0)) continue;
        WCHAR units[4];
        DWORD made = (DWORD)MultiByteToWideChar(CP_UTF8, 0, (const char *)held, count - is_broken, units, 4);
        if (!WriteConsoleW(handle_of(stream), units, made, &made, NULL)) return 0;
        at -= (size_t)is_broken;
        count = 0;
    }
    return 1;
}

// Returns whether the stream took it all.
static int system_write(int stream, const void *bytes, size_t length) {
    if (system_is_terminal(stream)) return write_to_console(stream, bytes, length);
    DWORD count;
    for (size_t done = 0; done < length; done += count)
        if (!WriteFile(handle_of(stream), (const char *)bytes + done, (DWORD)(length - done), &count, NULL)) return 0;
    return 1;
}

static int system_has_no_reader(void) { return GetLastError() == ERROR_NO_DATA || GetLastError() == ERROR_BROKEN_PIPE; }

static const char *system_error(void) {
    static char text[256];
    const DWORD flags = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
    const DWORD english = 0x409;
    return FormatMessageA(flags, NULL, GetLastError(), english, text, sizeof text, NULL) ? text : "the system refused";
}
#else
static void system_start(void) { signal(SIGPIPE, SIG_IGN); }

static int system_is_terminal(int stream) { return isatty(stream); }

// After a failed read or write: whether to try again. It waits for a stream that is non-blocking.
static int should_retry(int stream, short event) {
    if (errno != EAGAIN) return errno == EINTR;
    struct pollfd awaited = {stream, event, 0};
    return poll(&awaited, 1, -1) >= 0 || errno == EINTR;
}

// Returns whether the stream took it all.
static int system_write(int stream, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        const ssize_t count = write(stream, (const char *)bytes + done, length - done);
        if (count >= 0) done += (size_t)count;
        else if (!should_retry(stream, POLLOUT)) return 0;
    }
    return 1;
}

static int system_has_no_reader(void) { return errno == EPIPE; }

static const char *system_error(void) { return strerror(errno); }
#endif

//: system_read
// Returns how many bytes of input it has put into `room` of them: 0 at the end, and -1 after an error.
#ifdef _WIN32
static int64_t system_read(void *bytes, size_t room) {
    DWORD count, mode;
    if (!GetConsoleMode(handle_of(0), &mode)) {
        if (ReadFile(handle_of(0), bytes, (DWORD)room, &count, NULL)) return count;
        return GetLastError() == ERROR_BROKEN_PIPE ? 0 : -1;
    }
    // Ctrl-Z ends the input, and a typed line ends as it does elsewhere.
    static WCHAR units[1 << 12];
    int kept = 0;
    while (kept == 0) {
        if (!ReadConsoleW(handle_of(0), units, sizeof units / sizeof *units, &count, NULL)) return -1;
        if (count > 0 && units[0] == 26) return 0;
        for (DWORD at = 0; at < count; at++)
            if (units[at] != '\r' || !(mode & ENABLE_LINE_INPUT)) units[kept++] = units[at];
    }
    return WideCharToMultiByte(CP_UTF8, 0, units, kept, bytes, (int)room, NULL, NULL);
}
#else
static int64_t system_read(void *bytes, size_t room) {
    for (;;) {
        const ssize_t count = read(0, bytes, room);
        if (count >= 0 || !should_retry(0, POLLIN)) return count;
    }
}
#endif

//: system_read_single_keys
// Has the terminal pass on each key at once, until the program ends in any way. Returns whether it does.
#ifdef _WIN32
static DWORD terminal;

static void restore_terminal(void) { SetConsoleMode(handle_of(0), terminal); }

static BOOL WINAPI on_event(DWORD event) {
    (void)event;
    restore_terminal();
    return FALSE;
}

static int system_read_single_keys(void) {
    if (!GetConsoleMode(handle_of(0), &terminal) || atexit(restore_terminal) != 0) return 0;
    SetConsoleCtrlHandler(on_event, TRUE);
    const DWORD cooked = ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_PROCESSED_INPUT;
    return SetConsoleMode(handle_of(0), terminal & ~cooked) != 0;
}
#else
static struct termios terminal;

static void restore_terminal(void) { tcsetattr(0, TCSANOW, &terminal); }

static void die_of(int number) {
    restore_terminal();
    signal(number, SIG_DFL);
    raise(number);
}

static int system_read_single_keys(void) {
    if (tcgetattr(0, &terminal) != 0 || atexit(restore_terminal) != 0) return 0;
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    for (size_t at = 0; at < sizeof endings / sizeof *endings; at++)
        if (signal(endings[at], SIG_IGN) != SIG_IGN) signal(endings[at], die_of);
    struct termios keys = terminal;
    keys.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
    keys.c_cc[VMIN] = 1;
    keys.c_cc[VTIME] = 0;
    return tcsetattr(0, TCSANOW, &keys) == 0;
}
#endif
