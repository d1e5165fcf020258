#include "python/sb-fixtures.h"

#include "python/sb-swallow.h"

PyObject *sb_fixtures;

gboolean
sb_fixtures_prepare (const SbModule *module, GError **error)
{
  g_return_val_if_fail (module != NULL, FALSE);

  if (!sb_facts_has_framework (module->facts))
    return TRUE;

  g_autoptr (PyObject) fixtures =
      sb_python_call_helper ("frameworks.helpers", "prepare", error, "(s)", module->name);

  if (fixtures != NULL && fixtures != Py_None)
    {
      Py_XSETREF (sb_fixtures, Py_NewRef (fixtures));
      sb_fixtures_restart ();
    }
  return fixtures != NULL;
}

void
sb_fixtures_restart (void)
{
  g_autoptr (PyObject) result = PyObject_CallNoArgs (sb_fixtures);

  /* The last call may have been cut anywhere. The replays decide what becomes a test. */
  if (result == NULL)
    sb_swallow_pending (TRUE);
}
