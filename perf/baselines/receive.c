// The floor of latency: busy-polls a multicast socket, notes when each packet was read, and does nothing else.
// Usage: receive CORE GROUP PORT TRIGGERS ARRIVALS [REPLY_PORT]
// TRIGGERS has a byte for each sequence number from 1. With REPLY_PORT, a packet whose byte is set is answered by a datagram that starts
// with its header and is as long as one event in MoldUDP64. On SIGTERM, ARRIVALS gets a 64-bit time for each packet; zero for one lost.
#include "wire.h"

#include <signal.h>

enum { REPLY_LENGTH = 142 };

static volatile sig_atomic_t stopping;

static void stop(int signal) { stopping = signal; }

int main(int count, char** arguments) {
  if (count != 6 && count != 7) return fputs("usage: receive CORE GROUP PORT TRIGGERS ARRIVALS [REPLY_PORT]\n", stderr), 2;
  pin(atoi(arguments[1]));
  const struct sockaddr_in group = address(arguments[2], arguments[3]);
  const struct ip_mreq membership = {group.sin_addr, {htonl(INADDR_LOOPBACK)}};
  const int in = listen_on(group), out = count == 7 ? socket(AF_INET, SOCK_DGRAM, 0) : -1;
  check(!setsockopt(in, IPPROTO_IP, IP_ADD_MEMBERSHIP, &membership, sizeof membership), "join");
  if (out >= 0) {
    const struct sockaddr_in sender = address("127.0.0.1", arguments[6]);
    check(!connect(out, (const struct sockaddr*)&sender, sizeof sender), "connect");
  }

  size_t packets;
  const uint8_t* triggers = load(arguments[4], &packets);
  int64_t* arrivals = resident(packets * sizeof *arrivals);
  signal(SIGTERM, stop);
  fputs("listening\n", stderr);
  for (uint32_t packet[512]; !stopping;) {
    if (recv(in, packet, sizeof packet, MSG_DONTWAIT) <= 0 || packet[0] - 1 >= packets) continue;
    if (out >= 0 && triggers[packet[0] - 1]) check(send(out, packet, REPLY_LENGTH, 0) == REPLY_LENGTH, "reply");
    arrivals[packet[0] - 1] = now();
  }

  save(arguments[5], arrivals, packets * sizeof *arrivals);
}
