#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
// The first gives `signal` its usual name under glibc.
#define _DEFAULT_SOURCE
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>
#endif

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
