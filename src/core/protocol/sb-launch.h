/* How a worker is started, with the descriptors of sb-protocol.h.
 *
 *   shiftbench-worker   HASH_SEED SCRATCH
 *   shiftbench-launcher HASH_SEED SCRATCH INTERPRETER on|off [ALLOWED…]
 *
 * The first embeds the system's Python. The second executes any other in an outer sandbox, which
 * is on or off and allows what --allow does, and has it load the worker as an extension module. */
#pragma once

/* Crashes and failed allocations in the code under test are results, not faults of the worker.
 * A large quarantine of freed memory would make a busy loop look as if it were filling memory. */
#define SB_WORKER_ASAN_OPTIONS \
  "allocator_may_return_null=1:handle_segv=0:handle_sigbus=0:handle_sigfpe=0:quarantine_size_mb=2"
