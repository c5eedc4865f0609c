// Plays example 5 of Exhibit C of Nadex's post-only filing on QuickFIX (C++), and prints every application message that comes back.
// Usage: exhibit-c PORT DICTIONARY PASSWORD ADJUST_CONTRACT REJECT_CONTRACT
#include <quickfix/Application.h>
#include <quickfix/MessageStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>

#include <algorithm>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <sstream>

namespace {

using Fields = std::vector<std::pair<int, std::string>>;
const std::vector<std::string> kMembers{"MM1", "MM2", "A", "B"};

FIX::SessionID SessionOf(const std::string& member) { return {"FIX.4.4", member, "TOUCHLINE"}; }

class Members : public FIX::NullApplication {
 public:
  explicit Members(std::string password) : password_(std::move(password)) {}

  // Sends a message, and waits until the venue has answered it and said all that came before.
  void Send(const std::string& member, const std::string& type, const Fields& fields, FIX::Message message = {}) {
    Post(member, type, fields, message);
    const auto marker = "marker" + std::to_string(++count_);
    Post(member, "BB", {{909, marker}}, {});
    Await([&] { return last_marker_ == marker; });
  }

  void Order(const std::string& member, const std::string& contract, const char* side, const char* size, const char* price) {
    Fields fields{{11, std::to_string(++count_)}, {55, contract}, {54, side}, {38, size}, {40, "2"}, {44, price}, {60, "20200106-15:00:00"}};
    if (member == "MM2") fields.emplace_back(18, "6");
    Send(member, "D", fields);
  }

  void AwaitLoggedOn(std::size_t count) { Await([&] { return logged_on_.size() == count; }); }

 private:
  static void Post(const std::string& member, const std::string& type, const Fields& fields, FIX::Message message) {
    message.getHeader().setField(35, type);
    for (const auto& field : fields) message.setField(field.first, field.second);
    FIX::Session::sendToTarget(message, SessionOf(member));
  }

  template <typename Condition>
  void Await(Condition condition) {
    std::unique_lock<std::mutex> lock(mutex_);
    if (!changed_.wait_for(lock, std::chrono::minutes(2), condition)) throw std::runtime_error("the venue did not answer");
  }

  template <typename Change>
  void Update(Change change) {
    std::lock_guard<std::mutex> lock(mutex_);
    change();
    changed_.notify_all();
  }

  void onLogon(const FIX::SessionID& session) override { Update([&] { logged_on_.insert(session); }); }
  void onLogout(const FIX::SessionID& session) override { Update([&] { logged_on_.erase(session); }); }

  void toAdmin(FIX::Message& message, const FIX::SessionID&) override {
    const auto& type = message.getHeader().getField(35);
    if (type == "A") message.setField(554, password_);
    if (type == "3") std::cerr << "rejected a message of the venue's: " << message << '\n';
  }

  void fromApp(const FIX::Message& message, const FIX::SessionID&) noexcept override {
    auto text = message.toString();
    std::replace(text.begin(), text.end(), '\x01', '|');
    Update([&] {
      if (message.isSetField(909)) last_marker_ = message.getField(909);
      else std::cout << text << '\n';
    });
  }

  std::string password_, last_marker_;
  std::set<FIX::SessionID> logged_on_;
  std::mutex mutex_;
  std::condition_variable changed_;
  int count_ = 0;
};

FIX::Message QuoteOfMM1(const std::string& contract) {
  FIX::Group entry(295, 299, FIX::message_order(299, 55, 132, 133, 134, 135, 0)), set(296, 302, FIX::message_order(302, 304, 295, 0));
  for (const auto& field : Fields{{299, "e"}, {55, contract}, {132, "46"}, {133, "48"}, {134, "100"}, {135, "100"}}) {
    entry.setField(field.first, field.second);
  }
  set.setField(302, "1");
  set.setField(304, "1");
  set.addGroup(entry);
  FIX::Message quote;
  quote.addGroup(set);
  return quote;
}

void Play(Members& members, const std::string& adjusted, const std::string& rejected) {
  members.AwaitLoggedOn(4);
  for (const auto& contract : {adjusted, rejected}) {
    members.Order("MM2", contract, "1", "200", "50");
    members.Order("MM2", contract, "2", "200", "52");
    members.Order("A", contract, "1", "1", "50");
    members.Order("A", contract, "2", "1", "52");
    members.Order("B", contract, "1", "1", "48");
  }

  for (const auto* member : {"A", "B"}) FIX::Session::lookupSession(SessionOf(member))->logout();
  members.AwaitLoggedOn(2);
  members.Send("MM1", "i", {{117, "adjust"}, {9001, "A"}}, QuoteOfMM1(adjusted));
  members.Send("MM1", "i", {{117, "reject"}, {9001, "R"}}, QuoteOfMM1(rejected));

  for (const auto* member : {"A", "B"}) FIX::Session::lookupSession(SessionOf(member))->logon();
  members.AwaitLoggedOn(4);
  for (const auto& member : kMembers) members.Send(member, "AF", {{584, "book"}, {585, "7"}});
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 6) return 2;
  std::stringstream text;
  text << "[DEFAULT]\nConnectionType=initiator\nBeginString=FIX.4.4\nTargetCompID=TOUCHLINE\nHeartBtInt=30\nReconnectInterval=1\n"
       << "LogonTimeout=120\nLogoutTimeout=120\nStartTime=00:00:00\nEndTime=00:00:00\nSocketConnectHost=127.0.0.1\n"
       << "SocketConnectPort=" << argv[1] << "\nDataDictionary=" << argv[2] << '\n';
  for (const auto& member : kMembers) text << "[SESSION]\nSenderCompID=" << member << '\n';

  Members members(argv[3]);
  FIX::MemoryStoreFactory stores;
  FIX::SocketInitiator initiator(members, stores, FIX::SessionSettings(text));
  initiator.start();
  Play(members, argv[4], argv[5]);
  initiator.stop(true);
}
