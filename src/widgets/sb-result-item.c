#include "widgets/sb-result-item.h"

struct _SbResultItem
{
  GObject parent_instance;
  const SbResult *result;
};

static guint changed_signal;

G_DEFINE_FINAL_TYPE (SbResultItem, sb_result_item, G_TYPE_OBJECT)

static void
sb_result_item_class_init (SbResultItemClass *klass)
{
  changed_signal = g_signal_new ("changed", SB_TYPE_RESULT_ITEM, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
sb_result_item_init (SbResultItem *self)
{
}

SbResultItem *
sb_result_item_new (const SbResult *result)
{
  SbResultItem *self = g_object_new (SB_TYPE_RESULT_ITEM, NULL);

  self->result = result;
  return self;
}

const SbResult *
sb_result_item_get_result (SbResultItem *self)
{
  return self->result;
}

void
sb_result_item_set_result (SbResultItem *self, const SbResult *result)
{
  self->result = result;
  g_signal_emit (self, changed_signal, 0);
}
