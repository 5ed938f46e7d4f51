# Every node reports the state of the whole cluster, so those series are joined with max, not sum.
groups:
  - name: lockstep
    rules:
      - alert: LockstepNoLeader
        expr: max by (job) (lockstep_ready) == 0 or max by (job) (up{job=~"lockstep.*"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No node of {{ $labels.job }} can serve"
          description: "No change can be made, and the devices keep what they have. Bring back a majority of the nodes."

      - alert: LockstepNodeDown
        expr: up{job=~"lockstep.*"} == 0 or lockstep_ready == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is down or cut off"
          description: "The others have its targets, and one more failure may cost the majority. Read its log."

      - alert: LockstepNodeBehind
        expr: lockstep_replication_lag_entries > 100
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is {{ $value }} entries behind the leader"
          description: "Its disk, its processor or its link to the leader is too slow."

      - alert: LockstepTargetNotRestored
        expr: max by (job) (increase(lockstep_unrestored_targets_total[1h])) > 0
        labels: {severity: critical}
        annotations:
          summary: "An aborted transaction still stands on a device"
          description: "The log names the transaction, and 'lockstep tx show' the targets and the cause."

      - alert: LockstepTransactionStuck
        expr: max by (job) (lockstep_oldest_unfinished_seconds) > 600
        labels: {severity: warning}
        annotations:
          summary: "A transaction has been unfinished for {{ $value | humanizeDuration }}"
          description: "'lockstep tx list --unfinished' finds it. Mend its device, or cancel it."

      - alert: LockstepTargetsUnreachable
        expr: max by (job) (lockstep_targets{state="unreachable"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} devices do not answer"
          description: "Their changes wait. 'lockstep target show' gives the reason."

      - alert: LockstepTargetsRefusing
        expr: max by (job) (lockstep_targets{state="refused"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} devices refuse the configuration that they had"
          description: "They may be running without it. 'lockstep target show' gives their words."

      - alert: LockstepTargetsDrifted
        expr: max by (job) (lockstep_differing_targets) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} devices differ from their intended configuration"
          description: "See 'lockstep drift', then repair or accept."

      - alert: LockstepPaused
        expr: max by (job) (lockstep_targets{state="paused"}) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} was restored from a backup, and sends nothing"
          description: "Look at the drift, then run 'lockstep cluster resume'."

      - alert: LockstepRolloutUndone
        expr: max by (job) (increase(lockstep_rollouts_total{outcome="undone"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A rollout was undone"
          description: "'lockstep rollout list' names it, and 'lockstep rollout show ID' says why."

      - alert: LockstepRolloutPaused
        expr: max by (job) (lockstep_unfinished_rollouts{status="paused"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "A rollout is paused, and its change may be on some of its targets only"
          description: "Find it with 'lockstep rollout list --unfinished', then resume or abort it."

      - alert: LockstepMastersUnsteady
        expr: max by (job) (increase(lockstep_mastership_changes_total[15m])) > 5 * max by (job) (sum by (job, instance) (lockstep_targets))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Targets keep changing their master"
          description: "Nodes miss their heartbeats. Look for long pauses, starved processors or a bad link."

      - alert: LockstepDiskFilling
        expr: lockstep_disk_free_bytes / lockstep_disk_size_bytes < 0.15
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has {{ $value | humanizePercentage }} of its disk left"
          description: "A node stops when its disk is full."

      - alert: LockstepConfigurationFilling
        expr: max by (job) (lockstep_configuration_bytes / lockstep_configuration_limit_bytes) > 0.75
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The fleet's configuration takes {{ $value | humanizePercentage }} of its limit"
          description: "Changes that add to it are refused at the limit. Give every node a larger heap with -Xmx in JAVA_OPTS."
      - alert: LockstepHeapFilling
        expr: jvm_gc_live_data_size_bytes{job=~"lockstep.*"} / jvm_gc_max_data_size_bytes > 0.85
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} needs {{ $value | humanizePercentage }} of its heap"
          description: "Give it more with -Xmx in JAVA_OPTS, or keep less --history."
