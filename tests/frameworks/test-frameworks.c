/* The programs in subjects/frameworks are fully covered, by tests in each framework's own style. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

typedef struct
{
  const char *name;
  const char *modules;
  const char *present[8]; /* in the tests of the first module */
} Subject;

static const Subject subjects[] = {
  { "click",
    "notes_click.py",
    { "CliRunner()", "\"note\", \"add\", \"--level=7\"", "assert result.exit_code == 2",
      "assert \"nothing to add\" in result.output", "assert result.output == \"no command\\n\"" } },
  { "typer",
    "users_typer.py",
    { "from typer.testing import CliRunner", "\"--role=admin\"", "assert result.exit_code == 3",
      "assert \"too young to be\" in result.output" } },
  { "flask",
    "blog/posts.py blog/__init__.py roles_blueprint.py",
    { "open_client(create_app(), session={\"user\":", "client.delete(\"/posts/",
      "assert result.location == \"/posts/login\"", "assert result.json == {\"hidden\": True}" } },
  { "fastapi",
    "store/api.py tickets_api.py",
    { "host_router(", "add_rows(", "\"Bearer sesame\"", "{get_user: {\"is_admin\":",
      "assert result.status_code == 201", "assert result.json() == {\"price\": 0}" } },
  { "django",
    "site/library/views.py site/library/models.py site/library/management/commands/restock.py",
    { "django.setup()", "\"LIBRARY_SECRET\"", "Books.as_view()(", "with_user(",
      "Book.objects.create(", "assert result.content == b'{\"rare\": true}'" } },
  { "sqlalchemy",
    "store/tables.py",
    { "open_session(", "assert session.query(Order).count() == 0", "add_rows(" } },
  { "pydantic",
    "booking_models.py",
    { "from pydantic import ValidationError", "match=\"too long\"",
      "**{\"from\":", "\"https://example.com/\"", "\"nightCount\": 7" } },
  { "pandas",
    "tables_numeric.py",
    { "columns=[\"delay\", \"airline\"]", "result.to_dict(\"list\") ==", "dtype=numpy.uint8",
      "result.tolist() ==" } },
};

static SbCommand *
run (const SbScratch *scratch, const char *start, const char *end)
{
  g_autofree char *quoted = g_shell_quote (end);
  g_autofree char *line = g_strconcat (start, " ", quoted, NULL);

  return sb_command_run (scratch, line, 0);
}

static char *
dup_test_file (const SbScratch *scratch, const char *module)
{
  g_autofree char *name = g_strdelimit (g_strdup (module), "/", '_');
  g_autofree char *path =
      g_strconcat ("tests/test_", name + (g_str_has_prefix (name, "site_") ? 5 : 0), NULL);

  return sb_scratch_read (scratch, path);
}

static void
test_subject (gconstpointer data)
{
  const Subject *subject = data;
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "subjects/frameworks/.", NULL);
  g_auto (GStrv) modules = g_strsplit (subject->modules, " ", -1);
  g_autofree char *included = g_strjoinv (",", modules);
  g_autofree char *search = g_strconcat ("shiftbench-cli run --out tests --jobs 1 --max-evals 300 ",
                                         subject->modules, " --python", NULL);

  sb_command_free (run (scratch, "cp -r -t .", folder));

  g_autoptr (SbCommand) done = run (scratch, search, g_getenv ("SB_TEST_INTERPRETER"));
  g_autofree char *tests = dup_test_file (scratch, modules[0]);

  sb_assert_lacks (done->out, "forbidden");
  for (const char *const *part = subject->present; *part != NULL; part++)
    sb_assert_contains (tests, *part);
  /* That is all that a test says of a result which it does not understand. */
  sb_assert_lacks (tests, "assert isinstance(");
  sb_assert_lacks (tests, "MagicMock");

  sb_command_free (sb_command_run (
      scratch,
      "python -P -m coverage run --branch --source=. -m pytest -q -p no:cacheprovider tests", 0));
  sb_command_free (run (
      scratch, "python -P -m coverage report --show-missing --fail-under=100 --include", included));
  sb_command_free (run (scratch, "system-python -P -m flake8 --isolated -j1", "tests"));

  /* The project's own database is left alone. */
  g_autofree char *database = g_build_filename (scratch, "store.db", NULL);

  g_assert_false (g_file_test (database, G_FILE_TEST_EXISTS));
}

/* Django's set-up must stay ahead of the imports when earlier tests are kept. */
static void
test_django_merge (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "subjects/frameworks/site/.", NULL);
  const char *python = g_getenv ("SB_TEST_INTERPRETER");

  sb_command_free (run (scratch, "cp -r -t .", folder));
  for (int i = 0; i < 2; i++)
    {
      g_autofree char *search = g_strconcat (
          "shiftbench-cli run library/models.py --out tests --jobs 1 --max-evals 50 --function ",
          i == 0 ? "Book.clean" : "Author.standing", " --python", NULL);

      sb_command_free (run (scratch, search, python));
    }

  g_autofree char *tests = dup_test_file (scratch, "library/models.py");

  sb_assert_contains (tests, "def test_book_clean");
  sb_assert_contains (tests, "def test_author_standing");
  sb_command_check_tests (scratch, "tests");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (subjects); i++)
    {
      g_autofree char *path = g_strconcat ("/frameworks/", subjects[i].name, "/covered", NULL);

      g_test_add_data_func (path, &subjects[i], test_subject);
    }
  g_test_add_func ("/frameworks/django/merge", test_django_merge);
  return g_test_run ();
}
