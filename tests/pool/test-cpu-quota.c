/* CPU quotas, read from made-up trees of /proc and /sys. */
#include "pool/sb-cpu-quota.h"
#include "support/sb-scratch.h"

#define OTHER_MOUNTS \
  "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n" \
  "31 25 0:27 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
#define V2(top) OTHER_MOUNTS "30 23 0:26 " top " /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
#define V1(top) OTHER_MOUNTS "32 25 0:28 " top " /cg\\040v1 rw - cgroup cgroup rw,cpu,cpuacct\n"

typedef struct
{
  const char *name;
  guint cores;
  const char *mountinfo;
  const char *cgroup;
  const char *files[9]; /* a name and its contents, in turn */
} Tree;

/* clang-format off */
static const Tree trees[] = {
  { "v2-rounds-up", 3, V2 ("/"), "0::/a/b\n", { "sys/fs/cgroup/a/b/cpu.max", "250000 100000\n" } },
  { "v2-part-of-a-core", 1, V2 ("/"), "0::/\n", { "sys/fs/cgroup/cpu.max", "1000 100000\n" } },
  { "v2-ancestor", 2, V2 ("/"), "0::/a/b/c\n",
    { "sys/fs/cgroup/a/cpu.max", "100000 50000\n", "sys/fs/cgroup/a/b/cpu.max", "max 100000\n",
      "sys/fs/cgroup/a/b/c/cpu.max", "800000 100000\n",
      "sys/fs/cgroup/a/sibling/cpu.max", "100000 100000\n" } },
  { "v2-none", G_MAXUINT, V2 ("/"), "0::/a\n", { "sys/fs/cgroup/a/cpu.max", "max 100000\n" } },
  { "v2-outside-the-namespace", G_MAXUINT, V2 ("/"), "0::/../a\n",
    { "sys/fs/cgroup/cpu.max", "100000 100000\n" } },
  { "v2-garbled", G_MAXUINT, V2 ("/") "- cgroup2\n", "x\n0::/a\n",
    { "sys/fs/cgroup/cpu.max", "100000", "sys/fs/cgroup/a/cpu.max", "100000 0\n" } },
  { "v1-ancestor", 4, V1 ("/"), "5:cpuset:/other\n4:cpu,cpuacct:/a/b\n0::/\n",
    { "cg v1/a/cpu.cfs_quota_us", "400000\n", "cg v1/a/cpu.cfs_period_us", "100000\n",
      "cg v1/a/b/cpu.cfs_quota_us", "-1\n", "cg v1/a/b/cpu.cfs_period_us", "100000\n" } },
  { "v1-container", 2, V1 ("/docker/1"), "4:cpu,cpuacct:/docker/1\n",
    { "cg v1/cpu.cfs_quota_us", "150000\n", "cg v1/cpu.cfs_period_us", "100000\n" } },
  { "v1-another-container", G_MAXUINT, V1 ("/docker/1"), "4:cpu,cpuacct:/docker/12\n",
    { "cg v1/cpu.cfs_quota_us", "150000\n", "cg v1/cpu.cfs_period_us", "100000\n" } },
  { "no-cgroups", G_MAXUINT, "", "" },
};
/* clang-format on */

static void
test_tree (gconstpointer data)
{
  const Tree *tree = data;
  g_autoptr (SbScratch) root = sb_scratch_new ();

  g_free (sb_scratch_write (root, "proc/self/mountinfo", tree->mountinfo));
  g_free (sb_scratch_write (root, "proc/self/cgroup", tree->cgroup));
  for (const char *const *file = tree->files; *file != NULL; file += 2)
    g_free (sb_scratch_write (root, file[0], file[1]));
  g_assert_cmpuint (sb_cpu_quota_read (root), ==, tree->cores);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (trees); i++)
    {
      g_autofree char *path = g_strconcat ("/cpu-quota/", trees[i].name, NULL);

      g_test_add_data_func (path, &trees[i], test_tree);
    }
  return g_test_run ();
}
