"""The words with which an `as_operated` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "one_of.tag_or_part": "Give a tag or a part, not both.",
        "out_of_order.end": "The end is before the start.",
        "too_large.time": "This is after now ({now} h): a history holds only the past.",
        "too_much_work.history": "This history is too long to follow for a SIF of this size.",
        "unknown_name.tag": "No element of the SIF has the tag {tag}.",
    }
)
