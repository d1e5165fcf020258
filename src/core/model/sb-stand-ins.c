#include "model/sb-stand-ins.h"

#include <glib/gi18n.h>

char *
sb_stand_ins_dup_text (const SbRun *run)
{
  g_return_val_if_fail (run != NULL, NULL);

  g_autoptr (GPtrArray) names = g_ptr_array_new ();

  for (guint i = 0; i < run->modules->len; i++)
    {
      const GPtrArray *own = sb_run_module (run, (int) i)->stand_ins;

      for (guint j = 0; j < own->len; j++)
        if (!g_ptr_array_find_with_equal_func (names, own->pdata[j], g_str_equal, NULL))
          g_ptr_array_add (names, own->pdata[j]);
    }
  if (names->len == 0)
    return NULL;
  g_ptr_array_add (names, NULL);

  g_autofree char *list = g_strjoinv (", ", (char **) names->pdata);

  /* Translators: %s is a list of Python packages. */
  return g_strdup_printf (
      _ ("A stand-in took the place of what is not installed: %s.\n"
         "The tests use it too. Install the package to test with the real one."),
      list);
}
