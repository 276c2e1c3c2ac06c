# The same DAG in a minute or two. Its numbers mean little, and stay in their own folder.
output: quick
seeds: 3
slots: 1000
points: 6
fig10: {slots: 500, one_state_slots: 5000}
beyond: {longest: 1000, seeds: 2, memory: 200}
theorems: {seeds: 2, slots: 3000, small_buffer: 6}
sensitivity: {seeds: 2, points: 4}
only: [class_split_1_to_3, light_traffic]
