// CME MDP 3.0 to ticks, with the checks and the book upkeep of Touchline's feed handler on its usual path:
// the first copy of each packet, validated whole before it is used, ten levels a side, a quote at the end of each event.
// It serves one channel, and leaves out the health of the lines, the waiting for lost packets, false times and resent messages.
// Usage: decode PACKETS PASSES
// PACKETS holds records of a 16-bit length, a 16-bit line and a datagram. Prints nanoseconds a datagram and a checksum of the ticks.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { OTHER, BOOK, TRADES };
enum { NEW, CHANGE, DELETE, DELETE_THRU, DELETE_FROM, OVERLAY };
enum { TRADE, QUOTE, PACKET_END };
enum { DEPTH = 10, ALL_KNOWN, SLOTS = 4096, MAX_TICKS = 1 << 16, PACKET_HEADER = 12, MESSAGE_HEADER = 10 };
#define NONE INT64_MIN
#define MAX_PRICE 1000000000000000000
#define MAX_LEAP 864000000000000
#define MAX_TIME 7258118400000000000u

typedef struct { uint8_t kind, block, entry, size_end, scale; int8_t event; } Template;
typedef struct { int64_t price, size; } Level;
typedef struct { int32_t id; bool touched; int known[2]; int64_t divisor; Level sides[2][DEPTH]; } Book;
typedef struct { int64_t time, price, ask, size, ask_size; int32_t instrument, kind; uint32_t sequence; } Tick;

static Template templates[71];
static Book books[SLOTS], *slots[SLOTS], *touched[SLOTS];
static Tick ticks[MAX_TICKS];
static int book_count, touched_count, tick_count;
static int64_t event_time, last_sent;
static uint32_t next_sequence = 1;
static struct { long heard[2], duplicates, refused; } counters;

#define READER(name, type) \
  static inline type name(const uint8_t* at) { type value; memcpy(&value, at, sizeof value); return value; }
READER(u16, uint16_t) READER(u32, uint32_t) READER(i32, int32_t) READER(i64, int64_t)

static void describe_templates(void) {
  for (int id = 0; id < 71; id++) templates[id] = (Template){.event = -1};
  for (const uint8_t* id = (const uint8_t[]){4, 33, 34, 35, 36, 37, 43, 47, 49, 50, 51, 62, 66, 67, 0}; *id; id++)
    templates[*id] = (Template){.block = 9, .event = 8};
  templates[30] = (Template){.block = 27, .event = 26};
  templates[39] = (Template){.block = 32, .event = 31};
  templates[32] = (Template){BOOK, 9, 27, 12, 100, 8};
  templates[46] = (Template){BOOK, 9, 27, 12, 1, 8};
  templates[64] = (Template){BOOK, 9, 31, 16, 1, 8};
  templates[42] = (Template){TRADES, 9, 26, 12, 100, 8};
  templates[48] = (Template){TRADES, 9, 26, 12, 1, 8};
  templates[65] = (Template){TRADES, 9, 34, 16, 1, 8};
}

static inline const Template* template_of(const uint8_t* message) { return &templates[u16(message + 4) < 71 ? u16(message + 4) : 0]; }

// The end of a group whose entries are long enough and lie before the limit, or NULL.
static inline const uint8_t* group_end(const uint8_t* group, const uint8_t* limit, int header, int entry) {
  if (limit - group < header) return NULL;
  const int length = u16(group), count = group[header - 1];
  return (length >= entry || !count) && count * length <= limit - group - header ? group + header + count * length : NULL;
}

static bool well_formed(const uint8_t* packet, const uint8_t* limit) {
  const uint8_t* message = packet + PACKET_HEADER;
  for (int size; limit - message >= MESSAGE_HEADER; message += size) {
    const Template* template = template_of(message);
    const int block = u16(message + 2);
    size = u16(message);
    if (size > limit - message || u16(message + 6) != 1 || block < template->block || MESSAGE_HEADER + block > size) return false;
    if (template->kind == OTHER) continue;

    const uint8_t* rest = group_end(message + MESSAGE_HEADER + block, message + size, 3, template->entry);
    if (!rest || (uint64_t)i64(message + MESSAGE_HEADER) > MAX_TIME) return false;
    if (template->kind == TRADES && rest != message + size && !group_end(rest, message + size, 8, 12)) return false;
  }
  return message == limit && (uint64_t)i64(packet + 4) <= MAX_TIME;
}

static inline void clear(Level* levels, int count) { while (count--) levels[count] = (Level){NONE, 0}; }

static inline Book* book_of(int32_t id) {
  uint32_t slot = (uint32_t)id * 0x9E3779B1u >> 20;
  while (slots[slot] && slots[slot]->id != id) slot = (slot + 1) % SLOTS;
  if (!slots[slot] && book_count < SLOTS / 2) {
    Book* book = slots[slot] = &books[book_count++];
    *book = (Book){.id = id, .known = {ALL_KNOWN, ALL_KNOWN}, .divisor = 1};
    clear(book->sides[0], DEPTH), clear(book->sides[1], DEPTH);
  }
  return slots[slot];
}

static inline int64_t price_of(const uint8_t* entry, const Template* template) {
  int64_t price;
  return i64(entry) == INT64_MAX ? NONE : __builtin_mul_overflow(i64(entry), template->scale, &price) ? INT64_MAX : price;
}

static inline int64_t size_of(const uint8_t* entry, const Template* template) {
  if (template->size_end == 16) return i64(entry + 8) == -1 ? 0 : i64(entry + 8);
  return i32(entry + 8) == INT32_MAX ? 0 : i32(entry + 8);
}

// Applies the display factor, exactly or not at all.
static inline bool scale(const Book* book, int64_t* price) {
  if (*price == NONE) return true;
  if (book->divisor != 1) {
    if (*price % book->divisor) return false;
    *price /= book->divisor;
  }
  return *price >= -MAX_PRICE && *price <= MAX_PRICE;
}

static inline void emit(Tick tick) { ticks[tick_count++ % MAX_TICKS] = tick; }

static void end_event(void) {
  for (int i = 0; i < touched_count; i++) {
    Book* book = touched[i];
    Level bid = book->sides[0][0], ask = book->sides[1][0];
    book->touched = false;
    if (book->known[0] && book->known[1] && scale(book, &bid.price) && scale(book, &ask.price))
      emit((Tick){event_time, bid.price, ask.price, bid.size, ask.size, book - books, QUOTE, 0});
    else counters.refused++;
  }
  touched_count = 0;
}

// After a bad entry, how many levels from the top are certain again.
static int learn(int known, int action, int level) {
  if (action == NEW) known += level <= known + 1;
  else if (action == DELETE) known -= level <= known;
  else if (action == DELETE_FROM) known = known > level ? known - level : 0;
  else known += level == known + 1;
  return known >= DEPTH || action == DELETE_THRU ? ALL_KNOWN : known;
}

// Returns whether the change reached the top of the book.
static inline bool change(Book* book, int side, int action, int level, Level value) {
  Level* levels = book->sides[side];
  if (book->known[side] != ALL_KNOWN) book->known[side] = learn(book->known[side], action, level);
  switch (action) {
    case NEW: memmove(levels + level, levels + level - 1, (DEPTH - level) * sizeof value), levels[level - 1] = value; break;
    case DELETE: memmove(levels + level - 1, levels + level, (DEPTH - level) * sizeof value), clear(levels + DEPTH - 1, 1); break;
    case DELETE_THRU: clear(levels, DEPTH); return true;
    case DELETE_FROM: memmove(levels, levels + level, (DEPTH - level) * sizeof value), clear(levels + DEPTH - level, level); return true;
    default: levels[level - 1] = value;
  }
  return level == 1;
}

static inline void on_level(const uint8_t* entry, const Template* template) {
  const uint8_t* fields = entry + template->size_end;
  const int action = fields[13], type = fields[14], level = action == DELETE_THRU ? 1 : fields[12];
  Book* book;
  if ((type != '0' && type != '1' && type != 'J') || !(book = book_of(i32(fields)))) return;

  const Level value = {price_of(entry, template), size_of(entry, template)};
  if (type == 'J') clear(book->sides[0], DEPTH), clear(book->sides[1], DEPTH), book->known[0] = book->known[1] = ALL_KNOWN;
  else if (level < 1 || level > DEPTH || action > OVERLAY || value.size < 0) book->known[0] = book->known[1] = 0;
  else if (!change(book, type - '0', action, level, value)) return;
  if (!book->touched) book->touched = true, touched[touched_count++] = book;
}

static inline void on_trade(const uint8_t* entry, int length, const Template* template, int version) {
  const uint8_t* fields = entry + template->size_end;
  const bool wide = template->size_end == 16;
  const int id_at = wide ? 12 : 14, action = fields[wide ? 17 : 13];
  const uint32_t id = version >= 7 && length >= template->size_end + id_at + 4 ? u32(fields + id_at) : 0;
  int64_t price = price_of(entry, template), size = size_of(entry, template);
  const Book* book = book_of(i32(fields));
  if (!book || action > DELETE || size < 0 || !scale(book, &price)) counters.refused++;
  else emit((Tick){event_time, price, 0, size, id == UINT32_MAX ? 0 : id, book - books, TRADE, 0});
}

static inline void on_message(const uint8_t* message) {
  const Template* template = template_of(message);
  const uint8_t* body = message + MESSAGE_HEADER;
  if (template->kind != OTHER) {
    if (touched_count && i64(body) != event_time) end_event();
    event_time = i64(body);
    const uint8_t *group = body + u16(message + 2), *entry = group + 3;
    const int length = u16(group);
    for (int count = group[2]; count--; entry += length) {
      if (template->kind == BOOK) on_level(entry, template);
      else on_trade(entry, length, template, u16(message + 8));
    }
  }
  if (touched_count && template->event >= 0 && body[template->event] & 0x80) end_event();
}

static void on_datagram(const uint8_t* packet, int length, int line) {
  if (length < PACKET_HEADER + MESSAGE_HEADER || length > 2048) { counters.refused++; return; }
  counters.heard[line]++;
  const int64_t sent = i64(packet + 4);
  if (u32(packet) < next_sequence && sent <= last_sent) { counters.duplicates++; return; }
  if (u32(packet) != next_sequence || !well_formed(packet, packet + length) || (last_sent && sent - last_sent > MAX_LEAP)) {
    counters.refused++;
    return;
  }

  if (sent > last_sent) last_sent = sent;
  for (const uint8_t* message = packet + PACKET_HEADER; message < packet + length; message += u16(message)) on_message(message);
  emit((Tick){.time = last_sent, .kind = PACKET_END, .sequence = next_sequence++});
}

static uint64_t checksum(uint64_t sum) {
  for (const Tick* tick = ticks; tick < ticks + tick_count; tick++) {
    if (tick->kind != PACKET_END) sum = sum * 31 + tick->time + tick->price + tick->ask + tick->size + tick->ask_size + tick->instrument;
  }
  tick_count = 0;
  return sum;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

int main(int count, char** arguments) {
  static uint8_t records[16 << 20];
  FILE* file = count == 3 ? fopen(arguments[1], "rb") : NULL;
  if (!file) return fputs("usage: decode PACKETS PASSES\n", stderr), 2;
  const uint8_t* end = records + fread(records, 1, sizeof records, file);
  describe_templates();

  double elapsed = 0;
  uint64_t sum = 0;
  long datagrams = 0;
  for (int pass = atoi(arguments[2]); pass > 0; pass--) {
    const uint32_t first = next_sequence;
    const double start = now();
    for (const uint8_t* at = records; at < end; at += 4 + u16(at), datagrams++) on_datagram(at + 4, u16(at), u16(at + 2));
    elapsed += now() - start;
    sum = checksum(sum);

    // The next pass carries the sequence and the sending times on.
    const int64_t span = last_sent - i64(records + 8);
    for (uint8_t* at = records; at < end; at += 4 + u16(at)) {
      memcpy(at + 4, &(uint32_t){u32(at + 4) + next_sequence - first}, 4);
      memcpy(at + 8, &(int64_t){i64(at + 8) + span}, 8);
    }
  }
  printf("%f %ld %ld %ld\n", elapsed / datagrams, (long)sum, counters.duplicates, counters.refused + counters.heard[0] + counters.heard[1]);
}
