"""Exports a sentence-transformer to a folder that `selfsame train --encoder FOLDER` can read.

    pip install -r bench/encoder/requirements.txt
    python bench/encoder/export.py .scratch/multilingual [MODEL]
"""

import argparse
from pathlib import Path

import torch
from huggingface_hub import snapshot_download
from transformers import AutoModel

MULTILINGUAL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
SETTINGS = [
    "tokenizer.json",
    "tokenizer_config.json",
    "config.json",
    "modules.json",
    "sentence_bert_config.json",
    "1_Pooling/config.json",
]


class TokenVectors(torch.nn.Module):
    """The transformer alone. Pooling is left to the reader, as the settings describe it."""

    def __init__(self, name):
        super().__init__()
        self.transformer = AutoModel.from_pretrained(name, attn_implementation="eager")

    def forward(self, input_ids, attention_mask):
        return self.transformer(input_ids=input_ids, attention_mask=attention_mask).last_hidden_state


def export(name, folder):
    snapshot_download(name, allow_patterns=SETTINGS, local_dir=folder)
    ids = torch.full((2, 8), 5)
    mask = torch.ones_like(ids)
    # With nothing masked in the example, tracing could leave the mask out of the graph.
    mask[1, -1] = 0
    inputs, outputs = ["input_ids", "attention_mask"], ["last_hidden_state"]
    torch.onnx.export(
        TokenVectors(name).eval(),
        (ids, mask),
        str(folder / "model.onnx"),
        input_names=inputs,
        output_names=outputs,
        dynamic_axes={tensor: {0: "texts", 1: "tokens"} for tensor in inputs + outputs},
        opset_version=17,
        dynamo=False,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("model", nargs="?", default=MULTILINGUAL)
    arguments = parser.parse_args()
    export(arguments.model, arguments.folder)
