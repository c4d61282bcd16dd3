#!/usr/bin/python3
"""Times a training step of the tile GAN in PyTorch (Debian's python3-torch): torch_gan.py WIDTH SYMBOLS.

The networks and the step are those of engine/learn/gan.c and gan_train.c, on 12 x 16 grids in batches of 32.
It tries each memory layout and precision, and prints the generator's weights, the milliseconds and the name
of each, best first. The environment says how many threads OpenMP and OpenBLAS take.
"""
import itertools
import statistics
import sys
import time

import torch
from torch import nn
from torch.nn import functional

ROWS, COLUMNS, LATENT, BATCH, DIVERSITY = 12, 16, 32, 32, 50
CHANNELS, SYMBOLS = round(128 * float(sys.argv[1])), int(sys.argv[2])


class Attention(nn.Module):
    def __init__(self, channels, rows, columns):
        super().__init__()
        self.keys, self.pool = max(4, channels // 8), 1
        while -(-rows // self.pool) * -(-columns // self.pool) > 2 * CHANNELS:
            self.pool *= 2
        self.query = nn.Conv2d(channels, self.keys, 1, bias=False)
        self.entry = nn.Conv2d(channels, self.keys + channels, 1, bias=False)
        self.gate = nn.Parameter(torch.zeros(1))

    def forward(self, image):
        blocks = functional.avg_pool2d(image, self.pool, ceil_mode=True) if self.pool > 1 else image
        queries, entries = self.query(image).flatten(2).mT, self.entry(blocks).flatten(2).mT
        keys, values = entries.split([self.keys, image.shape[1]], 2)
        attended = (queries @ keys.mT).softmax(2) @ (self.gate * values)
        return image + attended.mT.unflatten(2, image.shape[2:])


def make_networks():
    fine, middle, coarse = CHANNELS, 2 * CHANNELS, 4 * CHANNELS
    generator = nn.Sequential(
        nn.Linear(LATENT, 12 * coarse, bias=False), nn.Unflatten(1, (coarse, 3, 4)),
        nn.BatchNorm2d(coarse), nn.ReLU(True),
        nn.Upsample(scale_factor=2), nn.Conv2d(coarse, middle, 3, 1, 1), nn.BatchNorm2d(middle), nn.ReLU(True),
        Attention(middle, 6, 8),
        nn.Upsample(scale_factor=2), nn.Conv2d(middle, fine, 3, 1, 1), nn.BatchNorm2d(fine), nn.ReLU(True),
        Attention(fine, ROWS, COLUMNS),
        nn.Conv2d(fine, SYMBOLS, 3, 1, 1), nn.Softmax(1))
    discriminator = nn.Sequential(
        nn.Conv2d(SYMBOLS, fine, 3, 1, 1), nn.LeakyReLU(0.2, True), Attention(fine, ROWS, COLUMNS),
        nn.Conv2d(fine, middle, 3, 2, 1), nn.LeakyReLU(0.2, True), Attention(middle, 6, 8),
        nn.Conv2d(middle, coarse, 3, 2, 1), nn.LeakyReLU(0.2, True), nn.Flatten(), nn.Linear(12 * coarse, 1))
    return generator, discriminator


def time_step(layout, half):
    generator, discriminator = (network.to(memory_format=layout) for network in make_networks())
    # At a rate of 0, as on Perch's side, no sample passes the hinge.
    making, judging = (torch.optim.RMSprop(network.parameters(), 0, foreach=True)
                       for network in (generator, discriminator))
    grids = functional.one_hot(torch.randint(SYMBOLS, (BATCH, ROWS, COLUMNS)), SYMBOLS)
    real = grids.permute(0, 3, 1, 2).float().contiguous(memory_format=layout)

    def step():
        with torch.autocast("cpu", enabled=half):
            fake = generator(torch.randn(BATCH, LATENT))
            real_scores, fake_scores = discriminator(torch.cat([real, fake.detach()])).chunk(2)
        judging.zero_grad(set_to_none=True)
        ((1 - real_scores).relu().mean() + (1 + fake_scores).relu().mean()).backward()
        judging.step()
        discriminator.requires_grad_(False)
        with torch.autocast("cpu", enabled=half):
            loss = -discriminator(fake).mean() - DIVERSITY * (fake[1:] - fake[:-1]).abs().mean()
        making.zero_grad(set_to_none=True)
        loss.backward()
        making.step()
        discriminator.requires_grad_(True)

    times, began = [], time.perf_counter()
    while len(times) < 4 or time.perf_counter() - began < 0.5:
        before = time.perf_counter()
        step()
        times.append(time.perf_counter() - before)
    return statistics.median(times[1:])


torch.set_flush_denormal(True)
LAYOUTS = {"channels first": torch.contiguous_format, "channels last": torch.channels_last}
results = sorted((time_step(LAYOUTS[layout], half), f"{layout}, {'bf16' if half else 'float32'}")
                 for layout, half in itertools.product(LAYOUTS, (False, True)))
weights = sum(parameter.numel() for parameter in make_networks()[0].parameters())
for seconds, name in results:
    print(f"{weights}\t{1000 * seconds:.2f}\t{name}")
