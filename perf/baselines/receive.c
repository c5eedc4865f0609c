// The floor of latency: busy-polls for multicast packets by one of Touchline's three paths, and checks and decodes nothing.
// Usage: receive socket|ring|xdp CORE GROUP PORT TRIGGERS ARRIVALS [REPLY_PORT]
// TRIGGERS has a byte for each sequence number from 1. With REPLY_PORT, a packet whose byte is set is answered by a datagram that starts
// with its header and is as long as one event in MoldUDP64. On SIGTERM, ARRIVALS gets a 64-bit time for each packet; zero for one lost.
#include "wire.h"

#include <linux/bpf.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/if_xdp.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { REPLY_LENGTH = 142, LOOPBACK = 1, IP_AND_UDP = 28, PORT_AT = 22, FRAME = 2048, FRAMES = BUFFER_BYTES / FRAME };

static volatile sig_atomic_t stopping;
static const uint8_t* triggers;
static int64_t* arrivals;
static size_t packets;
static int out = -1;

static void stop(int signal) { stopping = signal; }

static inline void handle(const uint8_t* datagram) {
  uint32_t sequence;
  memcpy(&sequence, datagram, sizeof sequence);
  if (sequence - 1 >= packets) return;
  if (out >= 0 && triggers[sequence - 1]) check(send(out, datagram, REPLY_LENGTH, 0) == REPLY_LENGTH, "reply");
  arrivals[sequence - 1] = now();
}

static void join(int descriptor, struct sockaddr_in group) {
  const struct ip_mreq membership = {group.sin_addr, {htonl(INADDR_LOOPBACK)}};
  check(!setsockopt(descriptor, IPPROTO_IP, IP_ADD_MEMBERSHIP, &membership, sizeof membership), "join");
  fputs("listening\n", stderr);
}

static uint8_t* map(size_t size, int descriptor, off_t offset) {
  void* start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE | (descriptor < 0 ? MAP_ANONYMOUS : 0), descriptor, offset);
  check(start != MAP_FAILED, "mmap");
  return start;
}

static void read_socket(struct sockaddr_in group) {
  const int in = listen_on(group);
  join(in, group);
  for (uint8_t datagram[FRAME]; !stopping;) {
    if (recv(in, datagram, sizeof datagram, MSG_DONTWAIT) > 0) handle(datagram);
  }
}

static void read_ring(struct sockaddr_in group) {
  const int in = socket(AF_PACKET, SOCK_DGRAM, 0), page = getpagesize();
  struct sock_filter filter[] = {
      BPF_STMT(BPF_LD | BPF_H | BPF_ABS, PORT_AT), BPF_JUMP(BPF_JMP | BPF_JEQ, ntohs(group.sin_port), 0, 1),
      BPF_STMT(BPF_RET, UINT32_MAX), BPF_STMT(BPF_RET, 0)};
  check(!setsockopt(in, SOL_SOCKET, SO_ATTACH_FILTER, &(struct sock_fprog){4, filter}, sizeof(struct sock_fprog)), "filter");
  check(!setsockopt(in, SOL_PACKET, PACKET_IGNORE_OUTGOING, &(int){1}, sizeof(int)), "ignore outgoing");
  check(!setsockopt(in, SOL_PACKET, PACKET_VERSION, &(int){TPACKET_V2}, sizeof(int)), "version");
  check(!setsockopt(in, SOL_PACKET, PACKET_RX_RING, &(struct tpacket_req){page, BUFFER_BYTES / page, FRAME, FRAMES}, sizeof(struct tpacket_req)), "ring");
  uint8_t* frames = map(BUFFER_BYTES, in, 0);
  explicit_bzero(frames, BUFFER_BYTES);
  const struct sockaddr_ll link = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = LOOPBACK};
  check(!bind(in, (const struct sockaddr*)&link, sizeof link), "bind");
  join(socket(AF_INET, SOCK_DGRAM, 0), group);
  for (size_t next = 0; !stopping;) {
    struct tpacket2_hdr* frame = (struct tpacket2_hdr*)(frames + next % FRAMES * FRAME);
    if (!(__atomic_load_n(&frame->tp_status, __ATOMIC_ACQUIRE) & TP_STATUS_USER)) continue;
    handle((uint8_t*)frame + frame->tp_net + IP_AND_UDP);
    __atomic_store_n(&frame->tp_status, TP_STATUS_KERNEL, __ATOMIC_RELEASE);
    next++;
  }
}

static int bpf(int command, union bpf_attr* attributes) {
  const int result = syscall(SYS_bpf, command, attributes, sizeof *attributes);
  check(result >= 0, "bpf");
  return result;
}

// Attaches a program that hands the port's packets to the socket, and passes all others on.
static void redirect(int in, uint16_t port) {
  static union bpf_attr create = {.map_type = BPF_MAP_TYPE_XSKMAP, .key_size = 4, .value_size = 4, .max_entries = 1}, update, load, attach;
  const int sockets = bpf(BPF_MAP_CREATE, &create), queue = 0;
  update.map_fd = sockets, update.key = (uintptr_t)&queue, update.value = (uintptr_t)&in;
  bpf(BPF_MAP_UPDATE_ELEM, &update);
  const struct bpf_insn program[] = {
      {BPF_LDX | BPF_MEM | BPF_W, 2, 1, 0, 0},
      {BPF_LDX | BPF_MEM | BPF_W, 3, 1, 4, 0},
      {BPF_ALU64 | BPF_MOV, 0, 0, 0, XDP_PASS},
      {BPF_ALU64 | BPF_ADD, 2, 0, 0, ETH_HLEN + IP_AND_UDP},
      {BPF_JMP | BPF_JGT | BPF_X, 2, 3, 7, 0},
      {BPF_LDX | BPF_MEM | BPF_H, 2, 2, PORT_AT - IP_AND_UDP, 0},
      {BPF_JMP | BPF_JNE, 2, 0, 5, port},
      {BPF_LD | BPF_DW, 1, BPF_PSEUDO_MAP_FD, 0, sockets}, {0},
      {BPF_ALU64 | BPF_MOV, 2, 0, 0, queue},
      {BPF_ALU64 | BPF_MOV, 3, 0, 0, XDP_PASS},
      {BPF_JMP | BPF_CALL, 0, 0, 0, BPF_FUNC_redirect_map},
      {BPF_JMP | BPF_EXIT, 0, 0, 0, 0}};
  load.prog_type = BPF_PROG_TYPE_XDP, load.insn_cnt = sizeof program / sizeof *program, load.insns = (uintptr_t)program, load.license = (uintptr_t) "MIT";
  attach.link_create.prog_fd = bpf(BPF_PROG_LOAD, &load), attach.link_create.target_ifindex = LOOPBACK, attach.link_create.attach_type = BPF_XDP;
  bpf(BPF_LINK_CREATE, &attach);
}

static void read_xdp(struct sockaddr_in group) {
  const int in = socket(AF_XDP, SOCK_RAW, 0);
  uint8_t* frames = map(BUFFER_BYTES, -1, 0);
  static struct xdp_umem_reg memory = {.len = BUFFER_BYTES, .chunk_size = FRAME};
  memory.addr = (uintptr_t)frames;
  check(!setsockopt(in, SOL_XDP, XDP_UMEM_REG, &memory, sizeof memory), "umem");
  const int rings[] = {XDP_UMEM_FILL_RING, XDP_UMEM_COMPLETION_RING, XDP_RX_RING};
  for (int ring = 0; ring < 3; ring++) check(!setsockopt(in, SOL_XDP, rings[ring], &(int){FRAMES}, sizeof(int)), "ring");
  struct xdp_mmap_offsets at;
  check(!getsockopt(in, SOL_XDP, XDP_MMAP_OFFSETS, &at, &(socklen_t){sizeof at}), "offsets");
  uint8_t* fill = map(at.fr.desc + FRAMES * sizeof(uint64_t), in, XDP_UMEM_PGOFF_FILL_RING);
  uint8_t* received = map(at.rx.desc + FRAMES * sizeof(struct xdp_desc), in, XDP_PGOFF_RX_RING);
  uint64_t* free_frames = (uint64_t*)(fill + at.fr.desc);
  for (size_t frame = 0; frame < FRAMES; frame++) free_frames[frame] = frame * FRAME;
  __atomic_store_n((uint32_t*)(fill + at.fr.producer), FRAMES, __ATOMIC_RELEASE);
  check(!bind(in, (const struct sockaddr*)&(struct sockaddr_xdp){.sxdp_family = AF_XDP, .sxdp_ifindex = LOOPBACK}, sizeof(struct sockaddr_xdp)), "bind");
  redirect(in, group.sin_port);
  join(socket(AF_INET, SOCK_DGRAM, 0), group);
  for (uint32_t next = 0; !stopping;) {
    if (__atomic_load_n((uint32_t*)(received + at.rx.producer), __ATOMIC_ACQUIRE) == next) continue;
    const uint64_t frame = ((struct xdp_desc*)(received + at.rx.desc))[next % FRAMES].addr;
    handle(frames + frame + ETH_HLEN + IP_AND_UDP);
    free_frames[next++ % FRAMES] = frame;
    __atomic_store_n((uint32_t*)(received + at.rx.consumer), next, __ATOMIC_RELEASE);
    __atomic_store_n((uint32_t*)(fill + at.fr.producer), next + FRAMES, __ATOMIC_RELEASE);
  }
}

int main(int count, char** arguments) {
  if (count != 7 && count != 8) return fputs("usage: receive socket|ring|xdp CORE GROUP PORT TRIGGERS ARRIVALS [REPLY_PORT]\n", stderr), 2;
  pin(atoi(arguments[2]));
  if (count == 8) {
    const struct sockaddr_in sender = address("127.0.0.1", arguments[7]);
    check(!connect(out = socket(AF_INET, SOCK_DGRAM, 0), (const struct sockaddr*)&sender, sizeof sender), "connect");
  }

  triggers = load(arguments[5], &packets);
  arrivals = resident(packets * sizeof *arrivals);
  signal(SIGTERM, stop);
  (!strcmp(arguments[1], "ring") ? read_ring : !strcmp(arguments[1], "xdp") ? read_xdp : read_socket)(address(arguments[3], arguments[4]));
  save(arguments[6], arrivals, packets * sizeof *arrivals);
}
