#include "search/auto/sb-auto.h"

#include <glib/gi18n.h>

#include "search/auto/sb-campaign.h"
#include "search/auto/sb-explorer.h"
#include "search/auto/sb-minimizer.h"

#define MECHANISM(name, title, help) \
  { \
    name, SB_HYPER_BOOLEAN, 0, 1, 1, NULL, title, help \
  }

static const SbHyper hypers[] = {
  { "stall_evals", SB_HYPER_INT, 1000, 1e12, 1000000, NULL, N_ ("Patience"),
    N_ ("Evaluations without progress after which a function or class is given up; more are "
        "allowed where much is still open") },
  MECHANISM ("compression",
             N_ ("Compression"),
             N_ ("Find the edges of a basin by doubling and bisection, and step over it")),
  MECHANISM ("prediction",
             N_ ("Predicted lengths"),
             N_ ("Take divisors and moduli in the source as likely lengths of plateaus")),
  MECHANISM ("secant", N_ ("Secant steps"), N_ ("Jump to where the distance would fall to zero")),
  MECHANISM ("coupling",
             N_ ("Coupled moves"),
             N_ ("Move several parameters together, along a guard that ties them")),
  MECHANISM (
      "screening", N_ ("Screening"), N_ ("Drop irrelevant dimensions by testing them in groups")),
  MECHANISM ("operands",
             N_ ("Run-time operands"),
             N_ ("Put what the input was compared with into the input")),
  MECHANISM ("constants",
             N_ ("Constants and examples"),
             N_ ("Seed inputs from literals, defaults and doctests")),
  MECHANISM ("patterns",
             N_ ("Regular expressions"),
             N_ ("Generate matches of the patterns that the code uses")),
  MECHANISM ("conditions",
             N_ ("Hidden conditions"),
             N_ ("Pursue both outcomes of every comparison, also in flags and helpers")),
  MECHANISM (
      "counts", N_ ("Loop counts"), N_ ("Keep inputs that run a branch a new number of times")),
  MECHANISM (
      "sharing", N_ ("Shared values"), N_ ("Reuse values and objects that worked in other calls")),
  { 0 },
};

const SbAlgorithm sb_algorithm_auto = {
  .id = "auto",
  .title = "Auto",
  .help = N_ ("Adaptive SHIFT over all the targets of a function or class at once"),
  .hypers = hypers,
  .search = sb_minimizer_search,
  .plan = sb_campaign_new,
  .run = sb_explorer_run,
};

SbMechanisms
sb_mechanisms_read (const SbSettings *settings)
{
  g_return_val_if_fail (settings != NULL, (SbMechanisms){ 0 });

#define READ(name) .name = sb_algorithm_get (&sb_algorithm_auto, settings, #name) != 0
  return (SbMechanisms){
    READ (compression),
    READ (prediction),
    READ (secant),
    READ (coupling),
    READ (screening),
    READ (operands),
    READ (constants),
    READ (patterns),
    READ (conditions),
    READ (counts),
    READ (sharing),
    .stall_evals = sb_algorithm_get (&sb_algorithm_auto, settings, "stall_evals"),
  };
#undef READ
}
