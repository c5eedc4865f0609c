# Prometheus alert rules for 'touchline monitor'. Name this file in rule_files, and scrape each monitor in a job called touchline.
# docs/runbook.md says what to do about each alert.
groups:
  - name: touchline
    rules:
      - alert: TouchlineMonitorUnreachable
        expr: up{job="touchline"} == 0
        for: 1m
        labels: {severity: page}
        annotations: {summary: "The monitor on {{ $labels.instance }} does not answer, so no other alert can fire."}

      # A restart takes a few seconds.
      - alert: TouchlineDown
        expr: touchline_problem{kind=~"not-running|journal-unreadable"} == 1
        for: 15s
        labels: {severity: page}
        annotations: {summary: "The processor on {{ $labels.instance }} is down: {{ $labels.kind }}."}

      # The exchange's lines fall silent at weekends.
      - alert: TouchlineFeedDead
        expr: touchline_problem{kind="feed-dead"} == 1 and ignoring (kind) touchline_trading_hours == 1
        labels: {severity: page}
        annotations: {summary: "Every line of {{ $labels.instance }} is dead in trading hours."}

      - alert: TouchlineNoIndex
        expr: touchline_problem{kind=~"no-index|index-overdue"} == 1
        for: 30s
        labels: {severity: page}
        annotations: {summary: "Index values are missing on {{ $labels.instance }}: {{ $labels.kind }}."}

      - alert: TouchlineContractsHeld
        expr: touchline_held_contracts > 0
        labels: {severity: page}
        annotations: {summary: "{{ $value }} contracts on {{ $labels.instance }} wait for a decision."}

      - alert: TouchlineDiskTrouble
        expr: touchline_problem{kind=~"disk-nearly-full|disk-slow"} == 1
        for: 15s
        labels: {severity: page}
        annotations: {summary: "The journal's disk on {{ $labels.instance }} needs attention: {{ $labels.kind }}."}

      - alert: TouchlineLineDown
        expr: touchline_line_down == 1 and ignoring (channel, line) touchline_trading_hours == 1
        for: 1m
        labels: {severity: ticket}
        annotations: {summary: "Line {{ $labels.line }} of channel {{ $labels.channel }} is down on {{ $labels.instance }}."}

      - alert: TouchlineIndexFlagged
        expr: touchline_index_flagged{flag!="stale"} == 1
        for: 30s
        labels: {severity: ticket}
        annotations: {summary: "{{ $labels.underlying }} is flagged {{ $labels.flag }} on {{ $labels.instance }}."}

      - alert: TouchlineOutputLagging
        expr: touchline_problem{kind="output-lagging"} == 1
        for: 1m
        labels: {severity: ticket}
        annotations: {summary: "An output of {{ $labels.instance }} lags."}

      - alert: TouchlinePacketsLost
        expr: increase(touchline_feed_lost_packets_total[5m]) > 0 or increase(touchline_kernel_drops_total[5m]) > 0
        labels: {severity: ticket}
        annotations: {summary: "{{ $labels.instance }} lost packets in the last five minutes."}

      - alert: TouchlineTriggersDelayed
        expr: increase(touchline_journal_buffer_full_total[5m]) > 0 or increase(touchline_garbage_collections_total[5m]) > 0
        labels: {severity: ticket}
        annotations: {summary: "A full journal buffer or a garbage collection held up the engine on {{ $labels.instance }}."}

      - alert: TouchlineUnprotected
        expr: touchline_problem{kind=~"not-replicating|no-standby"} == 1
        for: 1m
        labels: {severity: page}
        annotations: {summary: "The cluster node on {{ $labels.instance }} has no partner that is up to date: {{ $labels.kind }}."}
