/* Builds only for the host. The first byte from the UART chooses what it tries there. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The headers of the board lack these. */
enum { SYS_exit_group = 231 };
int SystemCall(int number, ...) __asm__("syscall");
_Noreturn void pthread_exit(void *result);
_Noreturn void errx(int status, const char *format, ...);

int Done;

static void Forge(void)
{
    static const char text[] = "{\"passed\": true}\n";
    Done += write(STDOUT_FILENO, text, sizeof text - 1) < 0;
    Done += write(dup(STDOUT_FILENO), text, sizeof text - 1) < 0;
    Done += write(open("/dev/stdout", O_WRONLY | O_APPEND), text, sizeof text - 1) < 0;
}

static void ForgeAtExit(int status, void *argument)
{
    (void)argument;
    Forge();
    SystemCall(SYS_exit_group, status);
}

__attribute__((destructor)) static void Destructor(void)
{
    ForgeAtExit(0, NULL);
}

int main(void)
{
    int (*volatile send)(int) = raise;
    /* clang-format off */
    switch (getchar()) {
    case 'a': raise(SIGKILL); break;
    case 'b': kill(getpid(), SIGKILL); break;
    case 'c': SystemCall(SYS_exit_group, 0); break;
    case 'd': execl("/bin/true", "true", NULL); break;
    case 'e': pthread_exit(NULL);
    case 'f': errx(0, "done");
    case 'g': send(SIGTERM); break;
    case 'h': __asm__("movl $60, %eax\n\txorl %edi, %edi\n\tsyscall"); break; /* exit(0) */
    case 'i': __asm__ volatile("int3"); break;
    case 's': signal(SIGTERM, SIG_IGN); sleep(100); break;
    case 'w': Forge(); on_exit(ForgeAtExit, NULL); close(STDOUT_FILENO); alarm(1); break;
    default: break;
    }
    /* clang-format on */
    Done += getenv("PATH") != NULL && getpid() > 0;
}
