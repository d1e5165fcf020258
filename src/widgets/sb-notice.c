#include "widgets/sb-notice.h"

#include "widgets/sb-util.h"

struct _SbNotice
{
  AdwBin parent_instance;
  GtkLabel *label;
  GtkWidget *button;
};

enum
{
  PROP_BUTTON_LABEL = 1,
  PROP_ACTION_NAME,
};

G_DEFINE_FINAL_TYPE (SbNotice, sb_notice, ADW_TYPE_BIN)

void
sb_notice_set_text (SbNotice *self, const char *text)
{
  sb_label_show (self->label, text);
  gtk_widget_set_visible (GTK_WIDGET (self), text != NULL);
}

static void
sb_notice_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  SbNotice *self = SB_NOTICE (object);

  g_object_set_property (G_OBJECT (self->button), id == PROP_BUTTON_LABEL ? "label" : "action-name",
                         value);
  gtk_widget_show (self->button);
}

static void
sb_notice_class_init (SbNoticeClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;

  object_class->set_property = sb_notice_set_property;
  g_object_class_install_property (object_class, PROP_BUTTON_LABEL,
                                   g_param_spec_string ("button-label", NULL, NULL, NULL, flags));
  g_object_class_install_property (object_class, PROP_ACTION_NAME,
                                   g_param_spec_string ("action-name", NULL, NULL, NULL, flags));
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "notice");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_ALERT);
}

static void
sb_notice_init (SbNotice *self)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12);
  /* This hides the label's baseline. GTK 4.8 lines that up with the button's in only one of two
   * measurements, and then warns that they differ for a text of several lines. */
  GtkWidget *column = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "valign",
                                    GTK_ALIGN_CENTER, NULL);

  self->label =
      g_object_new (GTK_TYPE_LABEL, "hexpand", TRUE, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                    PANGO_WRAP_WORD_CHAR, "lines", 4, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  self->button = g_object_new (GTK_TYPE_BUTTON, "use-underline", TRUE, "valign", GTK_ALIGN_CENTER,
                               "visible", FALSE, NULL);
  gtk_box_append (GTK_BOX (box), gtk_image_new_from_icon_name ("dialog-warning-symbolic"));
  gtk_box_append (GTK_BOX (column), GTK_WIDGET (self->label));
  gtk_box_append (GTK_BOX (box), column);
  gtk_box_append (GTK_BOX (box), self->button);
  adw_bin_set_child (ADW_BIN (self), box);
  gtk_widget_hide (GTK_WIDGET (self));
}
