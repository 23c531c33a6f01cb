"""Running a study's stages with their libraries loaded, and with every core busy.

DVC starts a new process for each stage, one after another, and does its bookkeeping in between.
On Linux, that process (`client`) hands its stage to one that lasts as long as the run (`server`).
The server makes a copy of itself for each stage (`process`), some of them before their turn
(`schedule`). CLIMCAL_WARM=0 turns all of this off, and changes no result.
"""
