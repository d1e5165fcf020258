/* Answers to trapped system calls that the filter cannot allow, but that are harmless as they were
 * made. All of this runs in the handler of SIGSYS. Results are numbers, or minus an errno. */
#pragma once

#include <limits.h>

#include "sandbox/sb-sandbox.h"

#define SB_N_SYSCALL_ARGUMENTS 6

typedef struct
{
  int number;
  long arguments[SB_N_SYSCALL_ARGUMENTS];
} SbSyscall;

/* Carries out a change to the mode or the times of a scratch file, or one that leaves its owner as
 * it is. Returns FALSE for any other call. */
gboolean sb_harmless_retouch (const SbSandbox *sandbox,
                              const SbSyscall *call,
                              SbTrapFunc trap,
                              long *result);

/* Tells the C library that there is no daemon to ask for users and groups, so that it reads their
 * files. Returns FALSE for any other call. */
gboolean sb_harmless_look_up (const SbSyscall *call, long *result);

/* Whether @path is that of a semaphore, or of shared memory that `multiprocessing` names at random.
 */
gboolean sb_harmless_is_shared_memory (const char *path);

/* Writes into @moved where the scratch folder keeps that. Returns FALSE for any other path. */
gboolean
sb_harmless_move_shared_memory (const SbSandbox *sandbox, const char *path, char moved[PATH_MAX]);
