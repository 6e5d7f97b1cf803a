"""The five papers' experiments, on the data at hand."""

from harness import Bench, data_folder

from papers import dcdem, dslm, dynamo, dyperm, gremod

EXPERIMENTS = {
    "dynamo": dynamo.on_real_networks,
    "rdyn": dynamo.on_rdyn,
    "dslm": dslm.on_hep_th,
    "dslm-gsm": dslm.on_gsm,
    "dslm-youtube": dslm.on_youtube,
    "gremod": gremod.streaming,
    "dyperm": dyperm.on_five_networks,
    "dyperm-lfr": dyperm.lfr_sweeps,
    "dcdem": dcdem.accuracy,
    "dcdem-scaling": dcdem.scaling,
}


def run(bench: Bench) -> None:
    data = data_folder()
    for name in bench.chosen(EXPERIMENTS):
        EXPERIMENTS[name](bench, data)
