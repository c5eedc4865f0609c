# Run by 'promtool test rules'.
rule_files: [../../../native-config/alerts.yml]
evaluation_interval: 15s
tests:
  - name: a dead feed pages only in trading hours
    interval: 1m
    input_series:
      - {series: 'touchline_problem{instance="a",kind="feed-dead"}', values: 1 1 1}
      - {series: 'touchline_trading_hours{instance="a"}', values: 0 0 1}
    alert_rule_test:
      - {eval_time: 1m, alertname: TouchlineFeedDead, exp_alerts: []}
      - eval_time: 2m
        alertname: TouchlineFeedDead
        exp_alerts:
          - exp_labels: {severity: page, instance: a, kind: feed-dead}
            exp_annotations: {summary: Every line of a is dead in trading hours.}

  - name: a restart does not page, and a stop does
    interval: 15s
    input_series:
      - {series: 'touchline_problem{instance="a",kind="not-running"}', values: 0 1 0 1 1 1}
    alert_rule_test:
      - {eval_time: 15s, alertname: TouchlineDown, exp_alerts: []}
      - eval_time: 75s
        alertname: TouchlineDown
        exp_alerts:
          - exp_labels: {severity: page, instance: a, kind: not-running}
            exp_annotations: {summary: "The processor on a is down: not-running."}

  - name: a line that stays down is named
    interval: 1m
    input_series:
      - {series: 'touchline_line_down{instance="a",channel="382",line="b"}', values: 1 1 1}
      - {series: 'touchline_trading_hours{instance="a"}', values: 1 1 1}
    alert_rule_test:
      - eval_time: 2m
        alertname: TouchlineLineDown
        exp_alerts:
          - exp_labels: {severity: ticket, instance: a, channel: "382", line: b}
            exp_annotations: {summary: Line b of channel 382 is down on a.}
