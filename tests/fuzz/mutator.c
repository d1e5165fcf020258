/* Changing bytes seldom leaves valid JSON, so half of all mutations replace one value instead. */
#include <glib.h>
#include <stdint.h>
#include <string.h>

size_t LLVMFuzzerMutate (uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator (uint8_t *data, size_t size, size_t max_size, unsigned int seed);

static const char *const values[] = {
  "0",    "1",    "2",    "-1", "-2",     "2147483647", "9223372036854775807", "1e999", "0.5",
  "null", "true", "\"\"", "[]", "[0, 0]", "[{}]",       "[\"int\", \"1\"]",    "{}",
};

/* The end of the value that begins at @at, as long as its strings hold no brackets. */
static size_t
skip_value (const uint8_t *data, size_t size, size_t at)
{
  for (int depth = 0; at < size && (depth > 0 || strchr (",]}", data[at]) == NULL); at++)
    depth += (data[at] == '[' || data[at] == '{') - (data[at] == ']' || data[at] == '}');
  return at;
}

size_t
LLVMFuzzerCustomMutator (uint8_t *data, size_t size, size_t max_size, unsigned int seed)
{
  const char *value = values[seed / 2 % G_N_ELEMENTS (values)];
  size_t length = strlen (value);
  size_t start = seed / 64 % (size + 1);

  while (start < size && strchr (":[", data[start++]) == NULL)
    ;

  size_t end = skip_value (data, size, start);
  size_t new_size = size - (end - start) + length;
  if (seed % 2 == 0 || start == size || new_size > max_size)
    return LLVMFuzzerMutate (data, size, max_size);

  memmove (data + start + length, data + end, size - end);
  memcpy (data + start, value, length); /* NOLINT(bugprone-not-null-terminated-result) */
  return new_size;
}
