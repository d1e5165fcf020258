#include "widgets/sb-result-list.h"

#include "search/sb-algorithm.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

/* A list view keeps widgets for 200 or so rows, whether they show or not, and makes them anew for
 * every item that is new to it. So the items stay, as slots that the rows pass through, and below
 * this many they come and go a few at a time. */
#define COSTLY_ROWS 210
#define COSTLY_PORTION 8

#define FEED_PORTION 2000

struct _SbResultList
{
  GObject parent_instance;
  SbRunModel *model;
  GListStore *store; /* in the run's order */
  GtkFilter *filter;
  GtkSorter *source_order;
  GtkSortListModel *sorted;
  GListStore *slots;
  GHashTable *replaced; /* rows with new contents */
  gboolean feeding;
  guint feed_source;
  guint resize_source;
  guint statuses;
  char *algorithm;
  char *needle;
};

static guint moved_signal;

G_DEFINE_FINAL_TYPE (SbResultList, sb_result_list, G_TYPE_OBJECT)

static gboolean
keeps (gpointer item, gpointer data)
{
  SbResultList *self = data;
  const SbResult *result = sb_result_item_get_result (item);
  const SbModule *module = sb_run_module (sb_run_model_get_run (self->model), result->module);
  g_autofree char *reason = *self->needle != '\0' ? sb_reason_translate (result->reason) : NULL;

  if (!(self->statuses & 1u << result->status)
      || (self->algorithm != NULL && !g_str_equal (self->algorithm, result->algorithm)))
    return FALSE;
  return *self->needle == '\0'
         || sb_text_matches (sb_module_target_function (module, result->target)->name, self->needle)
         || sb_text_matches (sb_module_target_branch (module, result->target)->condition,
                             self->needle)
         || sb_text_matches (result->call, self->needle) || sb_text_matches (reason, self->needle)
         || sb_text_matches (module->name, self->needle);
}

static int
rank_algorithm (const char *id)
{
  const SbAlgorithm *const *algorithms = sb_algorithm_list ();
  int rank = 0;

  while (algorithms[rank] != NULL && !g_str_equal (algorithms[rank]->id, id))
    rank++;
  return rank;
}

static int
compare_by_source (gconstpointer a, gconstpointer b, gpointer data)
{
  const SbResult *first = sb_result_item_get_result ((SbResultItem *) a);
  const SbResult *second = sb_result_item_get_result ((SbResultItem *) b);

  if (first->module != second->module)
    return first->module - second->module;
  if (first->target != second->target)
    return first->target - second->target;
  return rank_algorithm (first->algorithm) - rank_algorithm (second->algorithm);
}

static guint
count (gpointer list)
{
  return g_list_model_get_n_items (list);
}

static const SbResult *
get_sorted (SbResultList *self, guint position)
{
  g_autoptr (SbResultItem) item = g_list_model_get_item (G_LIST_MODEL (self->sorted), position);

  return item != NULL ? sb_result_item_get_result (item) : NULL;
}

/* Brings the number of slots one step nearer to the number of rows. */
static void
resize_slots (SbResultList *self)
{
  g_autoptr (GPtrArray) added = g_ptr_array_new_with_free_func (g_object_unref);
  guint have = count (self->slots);
  guint want = count (self->sorted);

  if (have < COSTLY_ROWS)
    want = MIN (want, have + COSTLY_PORTION);
  if (want + COSTLY_PORTION < MIN (have, COSTLY_ROWS))
    want = MIN (have, COSTLY_ROWS) - COSTLY_PORTION;

  for (guint i = have; i < want; i++)
    g_ptr_array_add (added, sb_result_item_new (get_sorted (self, i)));
  if (want != have)
    g_list_store_splice (self->slots, MIN (have, want), have - MIN (have, want), added->pdata,
                         added->len);
}

static gboolean
resize_further (gpointer data)
{
  SbResultList *self = data;

  resize_slots (self);
  if (count (self->slots) != count (self->sorted))
    return G_SOURCE_CONTINUE;
  self->resize_source = 0;
  return G_SOURCE_REMOVE;
}

static void
fill_slots (SbResultList *self)
{
  if (self->feeding)
    return;

  for (guint i = 0; i < count (self->slots); i++)
    {
      g_autoptr (SbResultItem) slot = g_list_model_get_item (G_LIST_MODEL (self->slots), i);
      const SbResult *result = get_sorted (self, i);

      if (result != sb_result_item_get_result (slot)
          || g_hash_table_contains (self->replaced, result))
        sb_result_item_set_result (slot, result);
    }
  g_signal_emit (self, moved_signal, 0);

  if (self->resize_source == 0 && count (self->slots) != count (self->sorted))
    self->resize_source =
        g_timeout_add_full (G_PRIORITY_DEFAULT_IDLE, 10, resize_further, self, NULL);
}

static gboolean
feed (gpointer data)
{
  SbResultList *self = data;
  const GPtrArray *results = sb_run_model_get_run (self->model)->results;
  g_autoptr (GPtrArray) items = g_ptr_array_new_with_free_func (g_object_unref);
  guint first = count (self->store);

  self->feeding = TRUE;
  if (g_hash_table_size (self->replaced) > 0)
    {
      if (self->statuses != G_MAXUINT || *self->needle != '\0')
        gtk_filter_changed (self->filter, GTK_FILTER_CHANGE_DIFFERENT);
      gtk_sorter_changed (self->source_order, GTK_SORTER_CHANGE_DIFFERENT);
    }
  while (first + items->len < results->len && items->len < FEED_PORTION)
    g_ptr_array_add (items, sb_result_item_new (results->pdata[first + items->len]));
  if (items->len > 0)
    g_list_store_splice (self->store, first, 0, items->pdata, items->len);
  self->feeding = FALSE;

  fill_slots (self);
  g_hash_table_remove_all (self->replaced);
  if (count (self->store) < results->len)
    return G_SOURCE_CONTINUE;
  self->feed_source = 0;
  return G_SOURCE_REMOVE;
}

static void
on_changed (SbResultList *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);

  if (self->feed_source == 0 && run != NULL
      && (count (self->store) < run->results->len || g_hash_table_size (self->replaced) > 0))
    self->feed_source = g_idle_add (feed, self);
}

static void
on_result (SbResultList *self, guint position)
{
  if (position < count (self->store))
    g_hash_table_add (self->replaced, sb_run_model_get_run (self->model)->results->pdata[position]);
}

static void
on_cleared (SbResultList *self)
{
  g_clear_handle_id (&self->feed_source, g_source_remove);
  g_hash_table_remove_all (self->replaced);
  g_list_store_remove_all (self->store);
}

void
sb_result_list_filter (SbResultList *self, guint statuses, const char *algorithm, const char *text)
{
  g_free (self->algorithm);
  g_free (self->needle);
  self->statuses = statuses;
  self->algorithm = g_strdup (algorithm);
  self->needle = g_utf8_casefold (text, -1);
  gtk_filter_changed (self->filter, GTK_FILTER_CHANGE_DIFFERENT);
}

GListModel *
sb_result_list_get_rows (SbResultList *self)
{
  return G_LIST_MODEL (self->slots);
}

static void
sb_result_list_finalize (GObject *object)
{
  SbResultList *self = SB_RESULT_LIST (object);

  g_clear_handle_id (&self->feed_source, g_source_remove);
  g_clear_handle_id (&self->resize_source, g_source_remove);
  g_object_unref (self->sorted);
  g_object_unref (self->slots);
  g_object_unref (self->model);
  g_hash_table_unref (self->replaced);
  g_free (self->algorithm);
  g_free (self->needle);
  G_OBJECT_CLASS (sb_result_list_parent_class)->finalize (object);
}

static void
sb_result_list_class_init (SbResultListClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_result_list_finalize;
  moved_signal = g_signal_new ("moved", SB_TYPE_RESULT_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
}

static void
sb_result_list_init (SbResultList *self)
{
  self->statuses = G_MAXUINT;
  self->needle = g_strdup ("");
  self->replaced = g_hash_table_new (NULL, NULL);
  self->slots = g_list_store_new (SB_TYPE_RESULT_ITEM);
}

SbResultList *
sb_result_list_new (SbRunModel *model, GtkSorter *sorter)
{
  SbResultList *self = g_object_new (SB_TYPE_RESULT_LIST, NULL);
  GtkMultiSorter *sorters = gtk_multi_sorter_new ();

  /* Each of these is owned by the next, and the last by the list. */
  self->store = g_list_store_new (SB_TYPE_RESULT_ITEM);
  self->filter = GTK_FILTER (gtk_custom_filter_new (keeps, self, NULL));
  self->source_order = GTK_SORTER (gtk_custom_sorter_new (compare_by_source, NULL, NULL));
  gtk_multi_sorter_append (sorters, g_object_ref (sorter));
  gtk_multi_sorter_append (sorters, self->source_order);
  self->sorted = gtk_sort_list_model_new (
      G_LIST_MODEL (gtk_filter_list_model_new (G_LIST_MODEL (self->store), self->filter)),
      GTK_SORTER (sorters));

  self->model = g_object_ref (model);
  sb_follow (self->sorted, "items-changed", fill_slots, self);
  sb_follow (model, "cleared", on_cleared, self);
  sb_follow (model, "result", on_result, self);
  sb_follow (model, "changed", on_changed, self);
  return self;
}
