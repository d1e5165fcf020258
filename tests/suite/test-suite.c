#include "report/sb-export.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

static void
add_case (SbFixture *fixture, const char *function, const char *call, gboolean by_user)
{
  const GPtrArray *functions = sb_run_module (fixture->run, 0)->functions;
  SbCase test_case = { 0, -1, (char *) call, by_user };

  for (guint i = 0; i < functions->len; i++)
    if (g_str_equal (((SbFunction *) functions->pdata[i])->name, function))
      test_case.function = i;
  sb_run_take_case (fixture->run, sb_case_copy (&test_case));
}

/* Each of @calls, up to a NULL, is a case of the function that it names last before a bracket. */
static void
add_calls (SbFixture *fixture, const char *const *calls)
{
  for (; *calls != NULL; calls++)
    {
      const char *last = strrchr (*calls, '\n') != NULL ? strrchr (*calls, '\n') + 1 : *calls;
      g_autofree char *function = g_strndup (last, strcspn (last, "("));

      add_case (fixture, function, *calls, FALSE);
    }
}

static const SbSuite *
make_suite (SbFixture *fixture)
{
  g_autoptr (GError) error = NULL;

  sb_runner_make_tests (fixture->runner, fixture->run, NULL, &error);
  g_assert_no_error (error);
  return sb_export_get_suite (fixture->run, 0);
}

/* Also runs the tests. */
static const char *
make_passing_text (SbFixture *fixture)
{
  g_autofree char *folder = g_build_filename (fixture->scratch, "tests", NULL);
  const SbSuite *suite = make_suite (fixture);

  g_assert_true (sb_export_folder (fixture->run, SB_EXPORT_TESTS, folder, NULL));
  sb_command_check_tests (fixture->scratch, "tests");
  return suite->text;
}

static SbFixture *
open_source (const char *source)
{
  SbFixture *fixture = sb_fixture_new ("hc");

  g_assert_cmpstr (sb_english (sb_fixture_load (fixture, source)->error), ==, NULL);
  return fixture;
}

static SbFixture *
open_subject (const char *name)
{
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (
      g_test_get_filename (G_TEST_DIST, "subjects", "suites", name, NULL), &source, NULL, NULL));
  return open_source (source);
}

/* Each row is a case, and what its test must contain. */
static const char *
check_rows (SbFixture *fixture, const char *const rows[][2], gsize n_rows)
{
  const char *text;

  for (gsize i = 0; i < n_rows; i++)
    add_calls (fixture, (const char *[]){ rows[i][0], NULL });
  text = make_passing_text (fixture);
  for (gsize i = 0; i < n_rows; i++)
    sb_assert_contains (text, rows[i][1]);
  return text;
}

static void
test_values (void)
{
  static const char *const rows[][2] = {
    { "third(1)", "assert third(1) == pytest.approx(0.3333333333333333)" },
    { "special_floats()", "pytest.approx(float(\"nan\"), nan_ok=True)" },
    { "color()", "def test_color_returns_green():\n    assert color() is Color.GREEN" },
    { "point()", "assert point() == Point(x=1, y=2)" },
    { "pair()", "assert pair() == Pair(left=1, right=\"it's\")" },
    { "library_values()", "date(2020, 2, 29),\n        Decimal(\"1.10\")," },
    { "long_text()", "assert result == (\n        \"all work and no play" },
    { "huge_text()", "assert len(result) == 200000" },
    { "huge_number()", "assert result.bit_length() == 25267" },
    { "long_number()", "assert result == int(\n" },
    { "huge_list()", "assert result[-1] == 4999" },
    { "odd_text()", "== \"\\ud800 \\x00 é \\\" ' \\\\ \\x01\"" },
    { "endless()", "assert isinstance(endless(), Endless)" },
    { "sort_in_place([2, 1])",
      "numbers = [2, 1]\n    sort_in_place(numbers)\n    assert numbers == [1, 2]" },
    { "greet(\"Ann\")", "assert capsys.readouterr().out == \"Hello, Ann\\n\"" },
    { "ask()", "monkeypatch.setattr(\"sys.stdin\", io.StringIO())" },
    { "leave()", "pytest.raises(SystemExit, match=\"^3\")" },
    { "outdated()", "with pytest.warns(DeprecationWarning):" },
    { "divide(1, 0)", "ZeroDivisionError" },
    { "naturals()", "list(itertools.islice(naturals(), 100))" },
    { "doubled([4])", "assert list(doubled([4])) == [8]" },
    { "last_two()", "assert list(last_two()) == [2, 3]" },
    { "halves([1, -1])", "assert list(map(list, halves([1, -1]))) == [[1], [-1]]" },
    { "both_ways()", "[list(itertools.islice(part, 100)) for part in both_ways()]" },
    { "audit(11)", "audit(11)\n    assert \"many errors: 11\" in caplog.messages" },
    { "later()", "assert asyncio.run(later()) == 4" },
    { "ticks()", "assert asyncio.run(collect(ticks())) == [1, 2]" },
    { "local_error()", "pytest.raises(KeyError, match=\"'gone'\")" },
    { "test_connection()", "assert subject.test_connection() is True" },
    { "save(\"hi\")", "save(\"hi\")\n    assert Path(\"note.txt\").read_text() == \"hi\"" },
    { "manager = opened()\nwith manager:\n    pass",
      "with manager as entered:\n        pass\n    assert entered == \"größer\"" },
    { "manager = broken()\nwith manager:\n    pass", "):\n        with manager:\n" },
    { "setup()", "assert subject.setup() == 5" },
    { "stack = Stack()\nstack.push(1)", "stack.push(1)\n    assert len(stack) == 1" },
    { "stack = Stack()\nstack.chain()", "assert stack.chain() is stack" },
    { "plain = Plain(\"a\")\nplain.rename(\"b\")",
      "plain.rename(\"b\")\n    assert plain.name == \"b\"\n\n" },
    { "plain = Plain(\"a\")\nplain == None", "assert (plain == None) is False" },
    { "stack = Stack()\nplain = Plain(\"\")\nplain.rename(stack)",
      "def test_plain_init_raises_value_error():\n    Stack()\n"
      "    with pytest.raises(ValueError, match=re.escape(\"a name (any) is needed\")):\n"
      "        Plain(\"\")\n" },
  };
  g_autoptr (SbFixture) fixture = open_subject ("values.py");

  check_rows (fixture, rows, G_N_ELEMENTS (rows));
}

static void
test_unstable (void)
{
  static const char *const rows[][2] = {
    { "now()", "assert subject.now() == pytest.approx(1715774400.0)" },
    { "start()", "assert isinstance(start(), float)" },
    { "age(1990)", "assert isinstance(age(1990), int)" },
    { "side()", "assert isinstance(side(), int)" },
    { "own_draw()", "assert isinstance(own_draw(), int)" },
    { "seeded_draw()", "assert seeded_draw() == 17" },
    { "depth()", "assert isinstance(depth(), int)" },
    { "set_up_logging()", "assert set_up_logging() == 30" },
    { "Reader()", "assert Reader().stream is not None" },
    { "square(3)", "square(3)\n    assert square(3) == 9" },
    { "weekday()", "assert weekday() == 2" },
    { "coin()", "assert isinstance(coin(), int)" },
    { "dice()", "assert dice() == \"six\"" },
    { "two_names()", "assert sorted(two_names()) == [\"ann\", \"bob\"]" },
    { "joined_names()", "assert isinstance(joined_names(), str)" },
    { "any_name()", "assert isinstance(any_name(), str)" },
    { "address()", "assert address().startswith(\"made at \")" },
    { "folder()", "assert isinstance(folder(), str)" },
    { "own_file()", "assert isinstance(own_file(), str)" },
    { "home()", "assert isinstance(home(), str)" },
    { "timed()", "assert isinstance(timed(), str)" },
    { "logged()", "assert logged() == 7" },
    { "main()", "assert main() == 2" },
    { "Ticket(\"Ann\")", ".owner == \"Ann\"" },
    { "coarse()", "assert coarse() == decimal.Decimal(\"0.33\")" },
    { "fine()", "assert fine() == decimal.Decimal(\"0.3333333333333333333333333333\")" },
    { "next_number()", "next_number()\n    assert next_number() == -1" },
    { "register(\"a\")", "register(\"a\")\n    assert subject.registry == {\"a\": 1}" },
    { "look_up(\"a\")", "register(\"a\")\n    assert look_up(\"a\") == 1" },
    { "add_path()", "assert add_path() == 1" },
    { "remember(1)", "subject.remember.__defaults__[0].clear()" },
    { "set_mode()", "os.environ.update(saved_environ)" },
    { "get_mode()", "assert get_mode() == \"off\"" },
    { "grow()", "subject.shared_list.cache_clear()" },
    { "write_note()", "assert write_note() is False" },
  };
  g_autoptr (SbFixture) fixture = open_subject ("unstable.py");
  g_autofree char *note = g_build_filename (fixture->scratch, "note.txt", NULL);

  sb_assert_lacks (check_rows (fixture, rows, G_N_ELEMENTS (rows)), fixture->scratch);
  g_assert_false (g_file_test (note, G_FILE_TEST_EXISTS));

  /* Twice in one process, and so each test after all the others. */
  sb_command_free (sb_command_run (fixture->scratch,
                                   "env TZ=Asia/Seoul python -m pytest -q -p no:cacheprovider "
                                   "--keep-duplicates tests/test_subject.py tests/test_subject.py",
                                   0));
}

#define PYTEST "python -m pytest -q -p no:cacheprovider "
#define AT_NOON "stop_clock(monkeypatch, \"2024-05-15 12:00:00\")\n    "

static void
test_clock (void)
{
  static const char *const rows[][2] = {
    { "book(datetime(2020, 1, 1))", "match=\"in the past\"" },
    { "age(date(2000, 1, 1))", AT_NOON "assert age(datetime.date(2000, 1, 1)) == 24" },
    { "sample(\"a\")", "23:59:59\")\n    assert sample(\"a\") is None" },
    { "tomorrow()", AT_NOON "assert tomorrow() == datetime.date(2024, 5, 16)" },
    { "lasts(1800000000)", AT_NOON "assert lasts(1800000000) is True" },
    { "hour()", AT_NOON "assert hour() == \"12\"" },
    { "local_day(0)", "assert local_day(0) == 1" },
    /* These cannot bear a stopped clock, or would not see it. */
    { "header()", "():\n    assert isinstance(header(), str)" },
    { "rate()", "():\n    assert isinstance(rate(), bool)" },
    { "wait()", "():\n    assert isinstance(wait(), bool)" },
    { "Event().check()", "():\n    assert isinstance(Event().check(), str)" },
  };
  g_autoptr (SbFixture) fixture = open_subject ("dated.py");
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autoptr (GDateTime) soon = g_date_time_add_hours (now, 30);
  g_autofree char *book = g_date_time_format (soon, "book(datetime(%Y, %-m, %-d, %-H))");
  g_autofree char *renew = g_date_time_format (soon, "renew(date(%Y, %-m, %-d))");
  const char *text;

  add_calls (fixture, (const char *[]){ book, renew, NULL });
  text = check_rows (fixture, rows, G_N_ELEMENTS (rows));
  sb_assert_contains (text, " == \"ok\"");
  sb_assert_lacks (text, "not yet due");
  sb_command_free (sb_command_run (fixture->scratch, "env TZ=XXX+12 " PYTEST "tests", 0));
}

static void
test_clock_of_a_helper (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");

  g_free (sb_scratch_write (fixture->scratch, "tools/__init__.py", "from .year import year\n"));
  g_free (
      sb_scratch_write (fixture->scratch, "tools/year.py",
                        "import datetime\ndef year():\n    return datetime.date.today().year\n"));
  sb_fixture_load (fixture, "import tools\ndef age(born):\n    return tools.year() - born\n");
  add_calls (fixture, (const char *[]){ "age(2000)", NULL });
  sb_assert_contains (make_passing_text (fixture), AT_NOON "assert age(2000) == 24");
}

static void
test_parsing_a_date_is_no_look_at_the_clock (void)
{
  g_autoptr (SbFixture) fixture =
      open_source ("from datetime import datetime\n"
                   "def year(text):\n    return datetime.strptime(text, '%Y').year\n");

  add_calls (fixture, (const char *[]){ "year(\"1999\")", NULL });
  sb_assert_contains (make_passing_text (fixture), "assert year(\"1999\") == 1999");
}

static void
test_callbacks_are_local_to_their_test (void)
{
  g_autoptr (SbFixture) fixture = open_source ("def refuse(f):\n    raise TypeError(f)\n"
                                               "def reject(f):\n    raise TypeError(f)\n"
                                               "def name(f):\n    return f.__qualname__\n"
                                               "def title(f):\n    return f.__qualname__\n");

  add_calls (fixture,
             (const char *[]){ "def fail():\n    pass\nrefuse(fail)", "reject(lambda: 1)",
                               "def fail():\n    pass\nname(fail)", "title(lambda: 1)", NULL });
  make_passing_text (fixture);
  g_assert_cmpint (sb_export_get_suite (fixture->run, 0)->n_tests, ==, 4);
}

static void
test_surroundings (void)
{
  static const char *const rows[][2] = {
    { "mode()", "assert isinstance(mode(), str)" },
    { "level()", "assert isinstance(level(), str)" },
    { "color()", "assert color() == \"none\"" },
    { "first_id()", "assert first_id() == 10" },
    { "second_id()", "assert second_id() == \"b10\"" },
    { "before()", "assert asyncio.run(before()) == 1" },
    { "log_in()", "assert log_in() == 1" },
    { "blocking()", "assert blocking() == 1" },
    { "user()", "assert isinstance(user(), str)" },
    { "log_in_again()", "assert log_in_again() == 2" },
    { "after()", "assert asyncio.run(after()) == 2" },
    { "encoding()", "assert isinstance(encoding(), str)" },
    { "hour()", "assert isinstance(hour(), float)" },
    { "caller()", "assert isinstance(caller(), str)" },
    { "is_tested()", "assert is_tested() is True" },
    { "program()", "assert isinstance(program(), str)" },
  };
  g_autoptr (SbFixture) fixture = open_subject ("situated.py");
  const char *text;

  add_calls (fixture, (const char *[]){ "check_private(1)", "is_open(9)", "shut(2)", NULL });
  text = check_rows (fixture, rows, G_N_ELEMENTS (rows));
  sb_assert_lacks (text, "check_private");
  sb_assert_lacks (text, "is_open");
  sb_assert_lacks (text, "shut");
  sb_command_free (sb_command_run (fixture->scratch,
                                   "env SITUATED_MODE=a SITUATED_LEVEL=b SITUATED_COLOR=c " PYTEST
                                   "tests -k 'not (log_in or first)'",
                                   0));
}

/* One replay imports the module without the environment, if it can. */
static void
test_import_that_needs_environment (void)
{
  g_autoptr (SbFixture) fixture = open_source ("import os\nPATH = os.environ['PATH']\n"
                                               "def double(n):\n    return 2 * n\n");

  add_calls (fixture, (const char *[]){ "double(2)", NULL });
  sb_assert_contains (make_passing_text (fixture), "assert double(2) == 4");
}

static const char choices[] = "def _scale(n):\n"
                              "    return 100 // n if n < 50 else 1\n"
                              "def scale(n):\n"
                              "    if n < 0:\n"
                              "        raise ValueError('negative')\n"
                              "    return _scale(n)\n";

static void
test_preferences (void)
{
  static const char *const calls[] = { "_scale(1)", "scale(0)",      "scale(-100)", "scale(-1)",
                                       "scale(12)", "scale(49 - 1)", "scale(50)",   NULL };
  g_autoptr (SbFixture) fixture = open_source (choices);
  g_autofree char *text = NULL;
  const SbSuite *suite;

  add_calls (fixture, calls);
  suite = make_suite (fixture);
  g_assert_cmpint (suite->n_tests, ==, 3);
  g_assert_cmpint (suite->covered, ==, 4);
  g_assert_true (g_str_has_suffix (suite->text,
                                   "def test_scale_when_n_below_50():\n"
                                   "    assert scale(12) == 8\n\n\n"
                                   "def test_scale_when_n_at_least_50():\n"
                                   "    assert scale(50) == 1\n\n\n"
                                   "def test_scale_raises_value_error():\n"
                                   "    with pytest.raises(ValueError, match=\"negative\"):\n"
                                   "        scale(-1)\n"));

  text = g_strdup (suite->text);
  sb_run_clear (fixture->run);
  for (guint i = g_strv_length ((GStrv) calls); i-- > 0;)
    add_calls (fixture, (const char *[]){ calls[i], NULL });
  fixture->run->settings->jobs = 1;
  g_assert_cmpstr (make_suite (fixture)->text, ==, text);
}

static void
test_findings_and_users (void)
{
  g_autoptr (SbFixture) fixture = open_source (choices);
  SbFinding finding = { 0,
                        SB_FINDING_EXCEPTION,
                        0,
                        2,
                        &(SbReason){ SB_REASON_TEXT, .detail = "ZeroDivisionError" },
                        (char *) "scale(0)" };
  const char *text;

  add_calls (fixture, (const char *[]){ "scale(1)", NULL });
  add_case (fixture, "scale", "n=  20 # mine\nfor _ in 'ab':\n  n+=1\nscale( n )", TRUE);
  add_case (fixture, "scale", "scale(", TRUE);
  sb_run_take_finding (fixture->run, sb_finding_copy (&finding));
  text = make_passing_text (fixture);
  sb_assert_contains (
      text, "    n = 20\n    for _ in \"ab\":\n        n += 1\n    assert scale(n) == 4\n");
  sb_assert_contains (text, "on purpose.\n    with pytest.raises(ZeroDivisionError):");
  sb_assert_lacks (text, "scale(1)");
}

/* The shorter input fails at the same line, and covers as much. */
static void
test_only_findings_record_bugs (void)
{
  g_autoptr (SbFixture) fixture = open_source ("def ratio(sizes: dict):\n"
                                               "    return sizes['a'] // sizes['b']\n"
                                               "def width(sizes: dict):\n"
                                               "    return sizes['a']\n");
  SbFinding finding = { 0,
                        SB_FINDING_EXCEPTION,
                        0,
                        2,
                        &(SbReason){ SB_REASON_TEXT, .detail = "ZeroDivisionError" },
                        (char *) "ratio({\"a\": 0, \"b\": 0})" };
  const char *text;

  add_calls (fixture, (const char *[]){ "ratio({})", "width({})", NULL });
  sb_run_take_finding (fixture->run, sb_finding_copy (&finding));
  text = make_passing_text (fixture);
  sb_assert_contains (text, "on purpose.\n    with pytest.raises(ZeroDivisionError");
  sb_assert_contains (text, "def test_width_raises_key_error():\n    with pytest.raises(");
}

/* Scripts often go to their own folder, but each test runs in an empty one. */
static void
test_import_that_changes_folder (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("auto");

  sb_fixture_search (fixture, "import os\n"
                              "os.chdir(os.path.dirname(__file__))\n"
                              "def save(n: int):\n"
                              "    if n == 77:\n"
                              "        with open('out.txt', 'w') as file: file.write('x')\n"
                              "    return os.path.exists('subject.py')\n");
  g_assert_cmpuint (fixture->run->findings->len, ==, 0);
  sb_assert_contains (make_passing_text (fixture), "assert save(77) is False");
}

static void
test_misbehavior (void)
{
  g_autoptr (SbFixture) fixture = open_source ("import ctypes, os, sys\n"
                                               "def f(n):\n"
                                               "    if n == 1:\n"
                                               "        ctypes.string_at(0)\n"
                                               "    if n == 2:\n"
                                               "        os._exit(1)\n"
                                               "    while n == 3:\n"
                                               "        pass\n"
                                               "    if n == 4:\n"
                                               "        try:\n"
                                               "            os.remove(__file__)\n"
                                               "        except OSError:\n"
                                               "            pass\n"
                                               "    if n == 5:\n"
                                               "        sys.stdout.close()\n"
                                               "    if n == 6:\n"
                                               "        sys.setrecursionlimit(60)\n"
                                               "    if n == 7:\n"
                                               "        return deep(975)\n"
                                               "    if n == 8:\n"
                                               "        return read()\n"
                                               "    return n\n"
                                               "def deep(n):\n"
                                               "    return n and deep(n - 1)\n"
                                               "def read(stream=sys.stdin):\n"
                                               "    return stream.read()\n");

  add_calls (fixture, (const char *[]){ "f(1)", "f(2)", "f(3)", "f(4)", "f(5)", "f(6)", "f(7)",
                                        "f(8)", "f(9)", NULL });
  sb_assert_contains (make_passing_text (fixture), "assert f(9) == 9");
  g_assert_cmpint (sb_export_get_suite (fixture->run, 0)->n_tests, ==, 1);
}

/* State in a closure is out of the fixture's reach. */
static void
test_hidden_state (void)
{
  g_autoptr (SbFixture) fixture = open_source ("def _make():\n"
                                               "    calls = []\n"
                                               "    return lambda: calls.append(0) or len(calls)\n"
                                               "_count = _make()\n"
                                               "def first():\n"
                                               "    return _count()\n"
                                               "def second():\n"
                                               "    return _count()\n");

  add_calls (fixture, (const char *[]){ "first()", "second()", NULL });
  sb_assert_contains (make_passing_text (fixture), "assert isinstance(second(), int)");
}

static void
test_stamps (void)
{
  g_autoptr (SbFixture) fixture =
      open_source ("import dataclasses, datetime, time, unittest, uuid\n"
                   "@dataclasses.dataclass\n"
                   "class Order:\n"
                   "    count: int\n"
                   "    made: object = dataclasses.field(default_factory=datetime.datetime.now)\n"
                   "    def __post_init__(self):\n"
                   "        self.id = uuid.uuid4()\n"
                   "        self.seen = time.time()\n"
                   "    def add(self):\n"
                   "        self.count += 1\n"
                   "    def is_odd(self):\n"
                   "        return time.time() // 86400 % 2 == 1\n"
                   "class Checks(unittest.TestCase):\n"
                   "    def test_nothing(self):\n"
                   "        self.fail()\n");
  const char *text;

  add_calls (fixture, (const char *[]){ "order = Order(4)\norder.add()", "Order(4).is_odd()",
                                        "Checks().test_nothing()", NULL });
  text = make_passing_text (fixture);
  sb_assert_contains (text, "assert order.count == 5");
  sb_assert_contains (text, "assert isinstance(subject.Order(4).is_odd(), bool)");
}

static void
test_no_cases (void)
{
  g_autoptr (SbFixture) fixture = open_source ("LIMIT = 3\n");

  sb_assert_contains (make_passing_text (fixture), "def test_module_imports():");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/suite/values", test_values);
  g_test_add_func ("/suite/unstable", test_unstable);
  g_test_add_func ("/suite/clock/ways", test_clock);
  g_test_add_func ("/suite/clock/of-a-helper", test_clock_of_a_helper);
  g_test_add_func ("/suite/local-callbacks", test_callbacks_are_local_to_their_test);
  g_test_add_func ("/suite/parsing-a-date", test_parsing_a_date_is_no_look_at_the_clock);
  g_test_add_func ("/suite/surroundings", test_surroundings);
  g_test_add_func ("/suite/import-that-needs-environment", test_import_that_needs_environment);
  g_test_add_func ("/suite/preferences", test_preferences);
  g_test_add_func ("/suite/findings-and-users", test_findings_and_users);
  g_test_add_func ("/suite/import-that-changes-folder", test_import_that_changes_folder);
  g_test_add_func ("/suite/only-findings-record-bugs", test_only_findings_record_bugs);
  g_test_add_func ("/suite/misbehavior", test_misbehavior);
  g_test_add_func ("/suite/hidden-state", test_hidden_state);
  g_test_add_func ("/suite/stamps", test_stamps);
  g_test_add_func ("/suite/no-cases", test_no_cases);
  return g_test_run ();
}
