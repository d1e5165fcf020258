#include "search/sb-site.h"

static const SbMark *
get_mark (const SbModule *module, guint site)
{
  return site >= module->branches->len ? module->marks->pdata[site - module->branches->len] : NULL;
}

int
sb_site_get_function (const SbModule *module, guint site)
{
  const SbMark *mark = get_mark (module, site);

  return mark != NULL ? mark->function
                      : ((const SbBranch *) module->branches->pdata[site])->function;
}

int
sb_site_get_line (const SbModule *module, guint site)
{
  const SbMark *mark = get_mark (module, site);

  return mark != NULL ? mark->line : ((const SbBranch *) module->branches->pdata[site])->line;
}

gboolean
sb_site_is_condition (const SbModule *module, guint site)
{
  const SbMark *mark = get_mark (module, site);

  return mark != NULL && mark->kind == SB_MARK_CONDITION;
}
