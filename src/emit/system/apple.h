// In place of headers.h: as much of macOS's C library as system.c uses, so that scripts/runtime-ll needs no SDK.

#include <stddef.h>
#include <stdint.h>

enum { EINTR = 4, EPIPE = 32, EAGAIN = 35 };
int *__error(void);
#define errno (*__error())
char *strerror(int);
int atexit(void (*)(void));

typedef long ssize_t;
ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
int isatty(int);

enum { POLLIN = 1, POLLOUT = 4 };
struct pollfd {
    int fd;
    short events, revents;
};
int poll(struct pollfd *, unsigned, int);

enum { SIGHUP = 1, SIGINT = 2, SIGQUIT = 3, SIGPIPE = 13, SIGTERM = 15 };
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
void (*signal(int, void (*)(int)))(int);
int raise(int);

enum { TCSANOW = 0, ECHO = 8, ISIG = 0x80, ICANON = 0x100, VMIN = 16, VTIME = 17 };
typedef unsigned long tcflag_t;
struct termios {
    tcflag_t c_iflag, c_oflag, c_cflag, c_lflag;
    unsigned char c_cc[20];
    unsigned long c_ispeed, c_ospeed;
};
int tcgetattr(int, struct termios *);
int tcsetattr(int, int, const struct termios *);
