"""The inner loop of the tours search, compiled with numba. It allocates nothing and holds no lock.

A vehicle's work is a list of stops, in **runs**. A run begins with a LOAD of one reserve's goods.

- A *delivery run* goes on to AREA stops. Its LOAD is at the reserve, from where it passes one
  center or none, or it is at a center, where it takes goods from a **feed**.
- A *feeder run* goes on to HANDOVER stops, each of which is a feed. It carries whatever the runs
  that draw on its feeds deliver.

A vehicle drives its feeder runs first. So no feed's time depends on any delivery run, and a change
to one vehicle's deliveries moves no other vehicle.
"""
