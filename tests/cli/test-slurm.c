/* Runs an experiment through a real Slurm of one node, which lives in a scratch folder and listens
 * on loopback. */
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>

#include "support/sb-study.h"

#define PATIENCE_SECONDS 120

/* @ stands for the folder. */
#define CONFIGURATION \
  "ClusterName=test\n" \
  "SlurmctldHost=localhost(127.0.0.1)\n" \
  "SlurmctldPort=%u\n" \
  "SlurmdPort=%u\n" \
  "SlurmUser=%s\n" \
  "SlurmdUser=%s\n" \
  "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n" \
  "AuthInfo=socket=@/munge.socket\n" \
  "StateSaveLocation=@/state\n" \
  "SlurmdSpoolDir=@/spool\n" \
  "SlurmctldPidFile=@/slurmctld.pid\n" \
  "SlurmdPidFile=@/slurmd.pid\n" \
  "ProctrackType=proctrack/linuxproc\n" \
  "TaskPlugin=task/none\n" \
  "MaxArraySize=3\n" \
  "MailProg=/bin/true\n" \
  "SelectType=select/cons_tres\n" \
  "SelectTypeParameters=CR_CPU\n" \
  "SchedulerParameters=batch_sched_delay=0,sched_interval=1\n" \
  "SlurmdParameters=config_overrides\n" \
  "NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2\n" \
  "PartitionName=study Nodes=node State=UP\n"

typedef struct
{
  SbScratch *folder;
  GPtrArray *daemons;
} Cluster;

/* Slurm can be told to bind only to the address of the host's name, and not to loopback as such. */
static gboolean
host_is_loopback (void)
{
  g_autoptr (GResolver) resolver = g_resolver_get_default ();
  GList *addresses = g_resolver_lookup_by_name (resolver, g_get_host_name (), NULL, NULL);
  gboolean loopback = addresses != NULL;

  for (const GList *address = addresses; address; address = address->next)
    if (g_inet_address_get_family (address->data) == G_SOCKET_FAMILY_IPV4)
      loopback &= g_inet_address_get_is_loopback (address->data);
  g_resolver_free_addresses (addresses);
  return loopback;
}

static guint
reserve_port (GSocketListener *holder)
{
  g_autoptr (GSocketAddress) any_port = g_inet_socket_address_new_from_string ("127.0.0.1", 0);
  g_autoptr (GSocketAddress) bound = NULL;

  g_assert_true (g_socket_listener_add_address (holder, any_port, G_SOCKET_TYPE_STREAM,
                                                G_SOCKET_PROTOCOL_TCP, NULL, &bound, NULL));
  return g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (bound));
}

static void
configure (const Cluster *cluster)
{
  g_autoptr (GSocketListener) holder = g_socket_listener_new ();
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree char *secret = g_uuid_string_random ();
  g_autofree char *key = sb_scratch_write (cluster->folder, "munge.key", secret);
  g_autofree char *path = NULL;

  g_chmod (key, 0600);
  g_string_printf (text, CONFIGURATION, reserve_port (holder), reserve_port (holder),
                   g_get_user_name (), g_get_user_name ());
  g_socket_listener_close (holder);
  g_string_replace (text, "@", cluster->folder, 0);
  path = sb_scratch_write (cluster->folder, "slurm.conf", text->str);
  g_setenv ("SLURM_CONF", path, TRUE);
}

/* A failed assertion must not leave daemons behind. */
static void
end_with_parent (gpointer unused)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

static void
start_daemon (const Cluster *cluster, const char *command)
{
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
  g_autoptr (GString) line = g_string_new (command);
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) words = NULL;

  g_string_replace (line, "@", cluster->folder, 0);
  words = g_strsplit (line->str, " ", 0);
  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);
  g_ptr_array_add (cluster->daemons,
                   g_subprocess_launcher_spawnv (launcher, (const char *const *) words, &error));
  g_assert_no_error (error);
}

static void
await_output (const char *command, const char *expected)
{
  gint64 deadline = g_get_monotonic_time () + PATIENCE_SECONDS * G_TIME_SPAN_SECOND;

  for (;; g_usleep (200000))
    {
      g_autofree char *out = NULL;
      g_autofree char *err = NULL;
      int status;

      g_assert_true (g_spawn_command_line_sync (command, &out, &err, &status, NULL));
      if (status == 0 && g_str_equal (g_strstrip (out), expected))
        return;
      if (g_get_monotonic_time () > deadline)
        g_error ("“%s” still says:\n%s\n%s", command, out, err);
    }
}

static void
start_cluster (Cluster *cluster)
{
  g_autofree char *probe = NULL;

  *cluster = (Cluster){ sb_scratch_new (), g_ptr_array_new_with_free_func (g_object_unref) };
  /* munged wants everyone to be able to reach its socket. */
  g_chmod (cluster->folder, 0711);
  configure (cluster);
  start_daemon (cluster,
                "/usr/sbin/munged --foreground --socket=@/munge.socket --key-file=@/munge.key"
                " --pid-file=@/munged.pid --seed-file=@/munged.seed --origin=127.0.0.1");
  probe = g_strdup_printf ("munge --no-input --socket=%s/munge.socket --output=/dev/null",
                           cluster->folder);
  await_output (probe, "");
  start_daemon (cluster, "/usr/sbin/slurmctld -D -c");
  start_daemon (cluster, "/usr/sbin/slurmd -D -N node");
  await_output ("sinfo --noheader --format=%t", "idle");
}

static void
stop_cluster (Cluster *cluster)
{
  for (guint i = cluster->daemons->len; i-- > 0;)
    {
      g_subprocess_send_signal (cluster->daemons->pdata[i], SIGTERM);
      g_subprocess_wait (cluster->daemons->pdata[i], NULL, NULL);
    }
  g_ptr_array_unref (cluster->daemons);
  sb_scratch_free (cluster->folder);
}

static void
test_same_rows (void)
{
  const char *out = "it's 100%j out";
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *refusal = NULL;
  g_autofree char *plain = NULL;
  g_autofree char *scheduled = NULL;
  g_autofree char *log = NULL;
  g_autofree char *page = NULL;
  Cluster cluster;

  if (!host_is_loopback ())
    {
      g_test_skip ("Slurm would listen beyond loopback, to which the host's name does not lead");
      return;
    }
  g_free (sb_study_run (study, "--out plain", 0));
  start_cluster (&cluster);

  /* The cluster has no default partition, so jobs run only if the user's options get through. */
  refusal = sb_study_run (study, "--out refused --slurm", 1);
  g_assert_nonnull (strstr (refusal, "partition"));
  /* Its arrays end at index 2, so three shards take two of them. */
  g_free (sb_study_run (
      study, "--out \"it's 100%j out\" --slurm --shards 3 -- --partition study --exclusive", 0));
  sb_study_write_spec (study, "'edited': 'while the jobs wait'");
  await_output ("squeue --noheader", "");
  await_output ("squeue --noheader --states=all --sort=j --format='%j %T'",
                "shiftbench-report COMPLETED\nshiftbench-shard COMPLETED\n"
                "shiftbench-shard COMPLETED\nshiftbench-shard COMPLETED");
  stop_cluster (&cluster);

  plain = sb_study_dup_rows (study, "plain");
  scheduled = sb_study_dup_rows (study, out);
  g_assert_cmpstr (scheduled, ==, plain);

  /* Each had the whole node, without having asked for a number of CPUs. */
  page = sb_scratch_read (study, "it's 100%j out/report.md");
  g_assert_nonnull (strstr (page, " cores, 2 used;"));

  /* The shards did all the work before the report's job began. */
  g_assert_true (g_spawn_sync (study,
                               (char *[]){ "/bin/sh", "-c", "cat it*/slurm/*/report-*.log", NULL },
                               NULL, 0, NULL, NULL, &log, NULL, NULL, NULL));
  g_assert_nonnull (strstr (log, " 0 run, 40 already stored"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/slurm/same-rows", test_same_rows);
  return g_test_run ();
}
