#include "python/sb-module-cache.h"

#include "model/sb-error.h"
#include "model/sb-reason.h"

static gboolean
holds_same_source (const SbCachedModule *slot, const SbModule *outline)
{
  const SbModule *module = slot->module;

  return slot->program != NULL && !slot->is_outline && g_str_equal (module->sha256, outline->sha256)
         && g_str_equal (module->path, outline->path) && g_str_equal (module->name, outline->name)
         && g_str_equal (module->root, outline->root);
}

static void
empty_slot (SbModuleCache *self, SbCachedModule *slot)
{
  self->has_garbage |= slot->program != NULL;
  g_clear_pointer (&slot->program, sb_program_free);
  g_clear_pointer (&slot->module, sb_module_free);
  slot->is_outline = FALSE;
}

static void
open_slot (SbModuleCache *self, SbCachedModule *slot, const SbModule *outline)
{
  g_autoptr (SbModule) blank = sb_module_new ();
  SbModule named = *blank;

  empty_slot (self, slot);
  named.name = outline->name;
  named.path = outline->path;
  named.root = outline->root;
  named.source = outline->source;
  named.sha256 = outline->sha256;
  named.python_version = SB_WORKER_VERSION;
  slot->module = sb_module_copy (&named);
  slot->program = sb_program_open (slot->module, &slot->error);
}

static void
warm_up (SbCachedModule *slot)
{
  Py_XDECREF (sb_python_call_helper ("runtime.preload", "warm_up", &slot->error, "(NN)",
                                     sb_python_list_strings (slot->module->standard_imports),
                                     sb_python_list_strings (slot->module->uncached_imports)));
}

static void
adopt_description (SbCachedModule *slot, SbModule *outline)
{
  SbModule *module = slot->module;

  if (outline->functions->len == module->functions->len)
    sb_module_swap_descriptions (module, outline);
  if (module->catalog == NULL || !sb_module_validate (module, NULL))
    {
      sb_reason_fail (&(SbReason){ "mismatch", .name = module->path }, SB_ERROR_LOAD, &slot->error);
      return;
    }
  warm_up (slot);
}

static void
adopt_surroundings (SbModule *module, SbModule *outline)
{
  SB_SWAP (module->fallbacks, outline->fallbacks);
  g_ptr_array_unref (module->search_path);
  module->search_path = g_ptr_array_ref (outline->search_path);
}

/* Takes @outline. */
static void
fill_slot (SbModuleCache *self, SbCachedModule *slot, SbModule *outline)
{
  if (outline->catalog == NULL || !holds_same_source (slot, outline))
    open_slot (self, slot, outline);
  if (slot->program != NULL && outline->catalog != NULL)
    adopt_description (slot, outline);
  else
    adopt_surroundings (slot->module, outline);
  sb_module_free (outline);
}

void
sb_module_cache_put (SbModuleCache *self, int index, SbModule *outline)
{
  g_return_if_fail (self != NULL && outline != NULL);
  g_return_if_fail (index >= 0 && index < SB_N_SLOTS);

  SbCachedModule *slot = &self->slots[index];

  g_clear_error (&slot->error);
  slot->slow = 0;
  if (outline->catalog == NULL || holds_same_source (slot, outline))
    {
      fill_slot (self, slot, outline);
      return;
    }
  empty_slot (self, slot);
  slot->module = outline;
  slot->is_outline = TRUE;
}

/* Finding the branches is most of the cost of opening a module, and only probes need them. */
static void
open_outline (SbModuleCache *self, SbCachedModule *slot, SbProbes probes)
{
  if (probes != SB_PROBES_NONE)
    fill_slot (self, slot, g_steal_pointer (&slot->module));
  else if (slot->program == NULL
           && (slot->program = sb_program_open_untouched (slot->module, &slot->error)) != NULL)
    warm_up (slot);
}

gboolean
sb_module_cache_prepare (SbModuleCache *self, int index, SbProbes probes, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);
  g_return_val_if_fail (index >= 0 && index < SB_N_SLOTS, FALSE);

  SbCachedModule *slot = &self->slots[index];

  if (slot->is_outline && slot->error == NULL)
    open_outline (self, slot, probes);
  if (slot->error != NULL)
    {
      g_propagate_error (error, g_error_copy (slot->error));
      return FALSE;
    }
  if (!sb_program_compile (slot->program, probes, error))
    return FALSE;

  g_autoptr (PyObject) result =
      sb_python_call_helper ("runtime.preload", "freeze", error, "(i)", self->has_garbage);
  self->has_garbage = FALSE;
  return result != NULL;
}
