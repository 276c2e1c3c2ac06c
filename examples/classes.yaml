# The paper's link with two priority classes: txsched compare examples/classes.yaml --out out
traffic:
  classes:
    - { weight: 1.0, share: 1 }
    - { weight: 0.8, share: 1 }
