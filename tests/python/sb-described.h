/* A module that a test has written, with its catalog. */
#pragma once

#include "python/sb-caller.h"

#include "python/sb-describe.h"
#include "python/sb-loaded.h"

static inline gboolean
sb_loaded_describe (SbLoaded *self, const char *type_setting, GError **error)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();
  PyObject *module_object = sb_python_get_module (self->module->name);

  if (type_setting != NULL)
    g_ptr_array_add (settings->types, g_strdup (type_setting));
  return sb_describe (self->program, module_object, settings, error);
}

static inline SbLoaded *
sb_described_new (const char *source)
{
  SbLoaded *self = sb_loaded_new (source, SB_PROBES_BRANCHES);
  g_autoptr (GError) error = NULL;

  sb_loaded_describe (self, NULL, &error);
  g_assert_no_error (error);
  g_assert_true (sb_module_validate (self->module, NULL));
  return self;
}

static inline SbSubject *
sb_described_new_caller (SbLoaded *self)
{
  PyObject *module_object = sb_python_get_module (self->module->name);
  SbSubject *subject = sb_caller_new (self->program, module_object, NULL);

  g_assert_nonnull (subject);
  return subject;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbSubject, sb_caller_free)

/* The index of the first callable with this code, which must exist. */
static inline guint
sb_described_find (const SbLoaded *self, const char *code)
{
  for (guint i = 0; i < self->module->catalog->callables->len; i++)
    if (g_str_equal (sb_catalog_callable (self->module->catalog, i)->code, code))
      return i;
  g_error ("No callable is spelled %s", code);
}

static inline guint
sb_described_find_function (const SbLoaded *self, const char *name)
{
  for (guint i = 0; i < self->module->functions->len; i++)
    if (g_str_equal (((SbFunction *) self->module->functions->pdata[i])->name, name))
      return i;
  g_error ("No function is named %s", name);
}

static inline const SbFunction *
sb_described_function (const SbLoaded *self, const char *name)
{
  return self->module->functions->pdata[sb_described_find_function (self, name)];
}
