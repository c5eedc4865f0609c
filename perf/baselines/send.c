// The open-loop load: sends each MDP packet at the sending time in its header, whether or not the earlier ones were answered.
// Usage: send CORE GROUP PORT PACKETS SENT REPLY_PORT REPLIES RECEIVER_PID
// PACKETS holds records of a 16-bit length and a datagram. SENT gets the 64-bit time just before each packet's send call. REPLIES gets the
// kernel's 64-bit time of arrival, a 16-bit length and the bytes of each datagram that came back.
// Unless RECEIVER_PID is 0, that process is suspended during long gaps in the schedule, so that another pair can use the two cores.
#include "wire.h"

enum { MAX_REPLY = 1500, REPLY_HEADER = 10 };

// Replies are read only where there is this much time before the next packet. Their stamps do not depend on when they are read.
enum { SLACK_NANOS = 3000 };

// A receiver runs for this long before its turn's first packet, and after its last. Schedule.cs leaves room for both.
enum { WAKE_NANOS = 25000000, LINGER_NANOS = 15000000, LAST_LINGER_NANOS = 300000000 };

static uint8_t* replies;
static size_t replies_used, replies_size;

static inline uint16_t length_of(const uint8_t* record) { return record[0] | record[1] << 8; }

static inline int64_t due(const uint8_t* record) {
  int64_t time;
  memcpy(&time, record + 6, sizeof time);
  return time;
}

static int take_reply(int descriptor) {
  uint8_t* record = replies + replies_used;
  union { struct cmsghdr header; uint8_t bytes[CMSG_SPACE(sizeof(struct timespec))]; } control;
  struct msghdr message = {
      .msg_iov = &(struct iovec){record + REPLY_HEADER, MAX_REPLY}, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  const ssize_t length = recvmsg(descriptor, &message, MSG_DONTWAIT);
  if (length <= 0) return 0;

  struct timespec time;
  memcpy(&time, CMSG_DATA(&control.header), sizeof time);
  memcpy(record, &(int64_t){time.tv_sec * 1000000000 + time.tv_nsec}, 8);
  memcpy(record + 8, &(uint16_t){length}, 2);
  replies_used += REPLY_HEADER + length;
  check(replies_used + REPLY_HEADER + MAX_REPLY <= replies_size, "too many replies");
  return 1;
}

static void linger(int descriptor, int64_t nanos) {
  for (const int64_t until = now() + nanos; take_reply(descriptor) || now() < until;) {}
}

static void suspend_until(pid_t receiver, int64_t time) {
  check(!kill(receiver, SIGSTOP), "suspend the receiver");
  clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &(struct timespec){time / 1000000000, time % 1000000000}, NULL);
  check(!kill(receiver, SIGCONT), "resume the receiver");
}

int main(int count, char** arguments) {
  if (count != 9) return fputs("usage: send CORE GROUP PORT PACKETS SENT REPLY_PORT REPLIES RECEIVER_PID\n", stderr), 2;
  pin(atoi(arguments[1]));
  const pid_t receiver = atoi(arguments[8]);
  const struct sockaddr_in group = address(arguments[2], arguments[3]);
  const int out = socket(AF_INET, SOCK_DGRAM, 0), in = listen_on(address("127.0.0.1", arguments[6]));
  check(!setsockopt(out, IPPROTO_IP, IP_MULTICAST_IF, &(struct in_addr){htonl(INADDR_LOOPBACK)}, sizeof(struct in_addr)), "interface");
  check(!connect(out, (const struct sockaddr*)&group, sizeof group), "connect");
  check(!setsockopt(in, SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int)), "timestamps");

  size_t size, packets = 0;
  const uint8_t *record = load(arguments[4], &size), *end = record + size;
  for (const uint8_t* each = record; each < end; each += 2 + length_of(each)) packets++;
  int64_t* sent = resident(packets * sizeof *sent);
  replies = resident(replies_size = size + (4 << 20));
  if (now() > due(record)) return fputs("the sender was not ready before its first packet was due\n", stderr), 1;

  int64_t time = 0, last_due = 0;
  for (size_t packet = 0; packet < packets; packet++, last_due = due(record), record += 2 + length_of(record)) {
    const int64_t gap = due(record) - last_due;
    if (receiver > 0 && gap > WAKE_NANOS + LINGER_NANOS) {
      linger(in, LINGER_NANOS);
      suspend_until(receiver, due(record) - WAKE_NANOS);
    }

    // A sender that has fallen behind catches up at twice the planned rate. Sending back to back would measure a burst that nobody planned.
    const int64_t earliest = gap < LINGER_NANOS && time + gap / 2 > due(record) ? time + gap / 2 : due(record);
    while ((time = now()) < earliest) {
      if (earliest - time > SLACK_NANOS) take_reply(in);
    }

    check(send(out, record + 2, length_of(record), 0) > 0, "send");
    sent[packet] = time;
  }

  // The files are written only when the other pair's last turn is over too.
  linger(in, LINGER_NANOS);
  if (receiver > 0) suspend_until(receiver, now() + LAST_LINGER_NANOS);
  linger(in, LAST_LINGER_NANOS / 3);
  save(arguments[5], sent, packets * sizeof *sent);
  save(arguments[7], replies, replies_used);
}
