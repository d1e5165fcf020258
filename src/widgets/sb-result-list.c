#include "widgets/sb-result-list.h"

#include "search/sb-algorithm.h"
#include "widgets/sb-util.h"

/* A list view makes widgets for its first 200 or so rows, whether they show or not. Until it has
 * them, each new row is costly; afterwards, none is. */
#define COSTLY_ROWS 210
#define COSTLY_PORTION 8
#define CHEAP_PORTION 2000

struct _SbResultList
{
  GObject parent_instance;
  SbRunModel *model;
  GListStore *store; /* in the run's order */
  GtkFilter *filter;
  GtkSorter *source_order;
  GtkSortListModel *rows;
  GtkBitset *replaced;
  guint feed_source;
  guint statuses;
  char *algorithm;
  char *needle;
};

G_DEFINE_FINAL_TYPE (SbResultList, sb_result_list, G_TYPE_OBJECT)

static gboolean
keeps (gpointer item, gpointer data)
{
  SbResultList *self = data;
  const SbResult *result = sb_result_item_get_result (item);
  const SbModule *module = sb_run_module (sb_run_model_get_run (self->model), result->module);

  if (!(self->statuses & 1u << result->status)
      || (self->algorithm != NULL && !g_str_equal (self->algorithm, result->algorithm)))
    return FALSE;
  return *self->needle == '\0'
         || sb_text_matches (sb_module_target_function (module, result->target)->name, self->needle)
         || sb_text_matches (sb_module_target_branch (module, result->target)->condition,
                             self->needle)
         || sb_text_matches (result->call, self->needle)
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

static void
refresh_replaced (SbResultList *self)
{
  GtkBitsetIter iter;
  guint position;

  if (!gtk_bitset_iter_init_first (&iter, self->replaced, &position))
    return;
  do
    {
      g_autoptr (SbResultItem) item = g_list_model_get_item (G_LIST_MODEL (self->store), position);

      sb_result_item_changed (item);
    }
  while (gtk_bitset_iter_next (&iter, &position));
  gtk_bitset_remove_all (self->replaced);

  if (self->statuses != G_MAXUINT || *self->needle != '\0')
    gtk_filter_changed (self->filter, GTK_FILTER_CHANGE_DIFFERENT);
  gtk_sorter_changed (self->source_order, GTK_SORTER_CHANGE_DIFFERENT);
}

static gboolean
feed (gpointer data)
{
  SbResultList *self = data;
  const GPtrArray *results = sb_run_model_get_run (self->model)->results;
  g_autoptr (GPtrArray) items = g_ptr_array_new_with_free_func (g_object_unref);
  guint first = g_list_model_get_n_items (G_LIST_MODEL (self->store));
  gboolean costly = g_list_model_get_n_items (G_LIST_MODEL (self->rows)) < COSTLY_ROWS;
  guint shown = 0;

  refresh_replaced (self);
  while (first + items->len < results->len && items->len < CHEAP_PORTION
         && !(costly && shown == COSTLY_PORTION))
    {
      SbResultItem *item = sb_result_item_new (results->pdata[first + items->len]);

      g_ptr_array_add (items, item);
      shown += costly && keeps (item, self);
    }
  if (items->len > 0)
    g_list_store_splice (self->store, first, 0, items->pdata, items->len);

  if (first + items->len < results->len)
    self->feed_source = g_timeout_add_full (G_PRIORITY_DEFAULT_IDLE, 10, feed, self, NULL);
  else
    self->feed_source = 0;
  return G_SOURCE_REMOVE;
}

static void
on_changed (SbResultList *self)
{
  if (self->feed_source == 0 && sb_run_model_get_run (self->model) != NULL)
    self->feed_source = g_idle_add (feed, self);
}

static void
on_result (SbResultList *self, guint position)
{
  if (position < g_list_model_get_n_items (G_LIST_MODEL (self->store)))
    gtk_bitset_add (self->replaced, position);
}

static void
on_cleared (SbResultList *self)
{
  g_clear_handle_id (&self->feed_source, g_source_remove);
  gtk_bitset_remove_all (self->replaced);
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
  return G_LIST_MODEL (self->rows);
}

static void
sb_result_list_finalize (GObject *object)
{
  SbResultList *self = SB_RESULT_LIST (object);

  on_cleared (self);
  g_object_unref (self->rows);
  g_object_unref (self->model);
  gtk_bitset_unref (self->replaced);
  g_free (self->algorithm);
  g_free (self->needle);
  G_OBJECT_CLASS (sb_result_list_parent_class)->finalize (object);
}

static void
sb_result_list_class_init (SbResultListClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_result_list_finalize;
}

static void
sb_result_list_init (SbResultList *self)
{
  self->statuses = G_MAXUINT;
  self->needle = g_strdup ("");
  self->replaced = gtk_bitset_new_empty ();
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
  self->rows = gtk_sort_list_model_new (
      G_LIST_MODEL (gtk_filter_list_model_new (G_LIST_MODEL (self->store), self->filter)),
      GTK_SORTER (sorters));

  self->model = g_object_ref (model);
  sb_follow (model, "cleared", on_cleared, self);
  sb_follow (model, "result", on_result, self);
  sb_follow (model, "changed", on_changed, self);
  return self;
}
