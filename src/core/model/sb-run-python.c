#include "model/sb-run-python.h"

void
sb_run_record_python (SbRun *self)
{
  const SbModule *first = NULL;

  for (int i = 0; i < (int) self->modules->len; i++)
    {
      const SbModule *module = sb_run_module (self, i);

      if (module->python_version != NULL
          && (first == NULL || (first->error != NULL && module->error == NULL)))
        first = module;
    }
  sb_set_text (&self->python, first != NULL ? first->python : NULL);
  sb_set_text (&self->python_version, first != NULL ? first->python_version : "");
}

static void
add_name (GPtrArray *names, const char *version, const char *path)
{
  g_autofree char *name = path != NULL ? g_strdup_printf ("Python %s (%s)", version, path)
                                       : g_strdup_printf ("Python %s", version);

  if (!g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
    g_ptr_array_add (names, g_steal_pointer (&name));
}

char *
sb_run_describe_pythons (const SbRun *self, gboolean with_paths, const char *separator)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);

  for (int i = 0; i < (int) self->modules->len; i++)
    {
      const SbModule *module = sb_run_module (self, i);

      if (module->python_version != NULL)
        add_name (names, module->python_version, with_paths ? module->python : NULL);
    }
  /* The first release recorded only this. */
  if (names->len == 0 && *self->python_version != '\0')
    add_name (names, self->python_version, NULL);
  g_ptr_array_add (names, NULL);
  return g_strjoinv (separator, (GStrv) names->pdata);
}
