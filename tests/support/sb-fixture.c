#include "support/sb-fixture.h"

SbFixture *
sb_fixture_new (const char *algorithm)
{
  SbFixture *self = g_new0 (SbFixture, 1);

  self->scratch = sb_scratch_new ();
  self->settings = sb_settings_new ();
  self->settings->max_evals = 2000;
  self->settings->jobs = 2;
  if (g_getenv ("SB_TEST_INTERPRETER") != NULL)
    {
      g_free (self->settings->python);
      self->settings->python = g_strdup (g_getenv ("SB_TEST_INTERPRETER"));
    }
  g_ptr_array_add (self->settings->algorithms, g_strdup (algorithm));
  self->runner = sb_runner_new ();
  return self;
}

void
sb_fixture_free (SbFixture *self)
{
  g_clear_object (&self->runner);
  sb_run_free (self->run);
  sb_settings_free (self->settings);
  sb_scratch_free (self->scratch);
  g_free (self);
}

const SbModule *
sb_fixture_load (SbFixture *self, const char *source)
{
  g_autofree char *path = sb_scratch_write (self->scratch, "subject.py", source);
  g_autoptr (GError) error = NULL;

  sb_run_free (self->run);
  self->run =
      sb_runner_load (self->runner, (const char *[]){ path, NULL }, self->settings, NULL, &error);
  g_assert_no_error (error);
  return sb_run_module (self->run, 0);
}

void
sb_fixture_search (SbFixture *self, const char *source)
{
  g_autoptr (GError) error = NULL;

  if (source != NULL)
    g_assert_cmpstr (sb_english (sb_fixture_load (self, source)->error), ==, NULL);
  sb_runner_search (self->runner, self->run, NULL, NULL, &error);
  g_assert_no_error (error);
}

const SbResult *
sb_fixture_get_row (const SbFixture *self, const char *target)
{
  g_autofree char *id = g_strconcat ("subject:", target, NULL);
  g_autoptr (GError) error = NULL;
  int module, index;

  sb_run_find_target (self->run, id, &module, &index, &error);
  g_assert_no_error (error);

  const SbResult *row = sb_run_get_best_result (self->run, module, index);
  g_assert_nonnull (row);
  return row;
}

static gboolean
is_named (const SbFixture *self, int module, int function, const char *name)
{
  const GPtrArray *functions = sb_run_module (self->run, module)->functions;

  return function >= 0 && g_str_equal (((SbFunction *) functions->pdata[function])->name, name);
}

const SbFinding *
sb_fixture_get_finding (const SbFixture *self, const char *function)
{
  for (guint i = 0; i < self->run->findings->len; i++)
    {
      const SbFinding *finding = self->run->findings->pdata[i];

      if (is_named (self, finding->module, finding->function, function))
        return finding;
    }
  return NULL;
}

gboolean
sb_fixture_has_case (const SbFixture *self, const char *function)
{
  for (guint i = 0; i < self->run->cases->len; i++)
    {
      const SbCase *test_case = self->run->cases->pdata[i];

      if (is_named (self, test_case->module, test_case->function, function))
        return TRUE;
    }
  return FALSE;
}
