// The open-loop load: sends each MDP packet at the sending time in its header, however late the one before it was.
// Usage: send CORE GROUP PORT PACKETS REPLY_PORT REPLIES
// PACKETS holds records of a 16-bit length and a datagram. REPLIES gets the kernel's 64-bit time of arrival, a 16-bit length and the bytes
// of each datagram that came back. Prints by how many nanoseconds the last packet was late.
#include "wire.h"

enum { BATCH = 32, MAX_REPLY = 1500, REPLY_HEADER = 10, REPLIES_SIZE = 16 << 20 };

// Replies are read only where there is this much time before the next packet. Their stamps do not depend on when.
enum { SLACK_NANOS = 6000, LINGER_NANOS = 150000000 };

static uint8_t* replies;
static size_t replies_used;

static inline uint16_t length_of(const uint8_t* record) { return record[0] | record[1] << 8; }

static inline int64_t due(const uint8_t* record) {
  int64_t time;
  memcpy(&time, record + 6, sizeof time);
  return time;
}

static void take_reply(int descriptor) {
  uint8_t* record = replies + replies_used;
  union { struct cmsghdr header; uint8_t bytes[CMSG_SPACE(sizeof(struct timespec))]; } control;
  struct msghdr message = {
      .msg_iov = &(struct iovec){record + REPLY_HEADER, MAX_REPLY}, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  const ssize_t length = recvmsg(descriptor, &message, MSG_DONTWAIT);
  if (length <= 0) return;

  struct timespec time;
  memcpy(&time, CMSG_DATA(&control.header), sizeof time);
  memcpy(record, &(int64_t){time.tv_sec * 1000000000 + time.tv_nsec}, 8);
  memcpy(record + 8, &(uint16_t){length}, 2);
  replies_used += REPLY_HEADER + length;
  check(replies_used + REPLY_HEADER + MAX_REPLY <= REPLIES_SIZE, "too many replies");
}

// Sends the packets that are due, in one call, and returns the next.
static uint8_t* send_due(int descriptor, uint8_t* record, const uint8_t* end, int64_t time) {
  static struct iovec vectors[BATCH];
  static struct mmsghdr messages[BATCH];
  int count = 0;
  for (; count < BATCH && record < end && due(record) <= time; count++, record += 2 + length_of(record)) {
    vectors[count] = (struct iovec){record + 2, length_of(record)};
    messages[count].msg_hdr.msg_iov = &vectors[count];
    messages[count].msg_hdr.msg_iovlen = 1;
  }
  check(sendmmsg(descriptor, messages, count, 0) == count, "send");
  return record;
}

int main(int count, char** arguments) {
  if (count != 7) return fputs("usage: send CORE GROUP PORT PACKETS REPLY_PORT REPLIES\n", stderr), 2;
  pin(atoi(arguments[1]));
  const struct sockaddr_in group = address(arguments[2], arguments[3]);
  const int out = socket(AF_INET, SOCK_DGRAM, 0), in = listen_on(address("127.0.0.1", arguments[5]));
  check(!setsockopt(out, IPPROTO_IP, IP_MULTICAST_IF, &(struct in_addr){htonl(INADDR_LOOPBACK)}, sizeof(struct in_addr)), "interface");
  check(!connect(out, (const struct sockaddr*)&group, sizeof group), "connect");
  check(!setsockopt(in, SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int)), "timestamps");

  size_t size;
  uint8_t *record = load(arguments[4], &size), *end = record + size;
  replies = resident(REPLIES_SIZE);
  if (now() > due(record)) return fputs("the sender was not ready before its first packet was due\n", stderr), 1;

  int64_t late = 0;
  while (record < end) {
    const int64_t time = now();
    late = time - due(record);
    if (late >= 0) record = send_due(out, record, end, time);
    else if (late < -SLACK_NANOS) take_reply(in);
  }

  for (const int64_t until = now() + LINGER_NANOS; now() < until;) take_reply(in);
  save(arguments[6], replies, replies_used);
  printf("%ld\n", late);
}
