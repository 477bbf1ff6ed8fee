"""What a fit reads, which depends on the question that its options ask."""

from stressrel.analysis.observations import ReadData, sampled_sides
from stressrel.analysis.question import ONE_SAMPLE, Question
from stressrel.analysis.request import Request
from stressrel.errors import InputError
from stressrel.reading import NamedSamples, OneSample
from stressrel.reading.arrays import Data, Times, alone_or_both, data_set, named_samples
from stressrel.sides import SIDES


def read_data(
    request: Request, stress: Data | None, strength: Times | None
) -> tuple[Question, ReadData]:
    """Read the samples that the options ask about.

    If the options say nothing of the variables and the data hold one sample, there is no R, and
    the question that is returned is ONE_SAMPLE.
    """
    question = request.question()
    keywords = {"where": request.where, "ignore_others": request.ignore_others, "by": request.by}
    if request.paired:
        # Samples that were read as anything else are refused when their margins are formed.
        if isinstance(stress, OneSample | NamedSamples) and strength is None:
            return question, stress
        return question, data_set(stress, strength, **keywords)
    if question.is_default and not isinstance(stress, NamedSamples):
        data = alone_or_both(stress, strength, **keywords)
        return ONE_SAMPLE if isinstance(data, OneSample) else question, data
    if question.names == SIDES and not isinstance(stress, NamedSamples):
        return question, sampled_sides(stress, strength, question.known, **keywords)

    if strength is not None and not set(question.sampled) <= set(SIDES):
        raise InputError(
            "the data of an event are one argument: a file, a data frame, or a mapping from "
            f"{', '.join(question.sampled)} to their samples"
        )
    arguments = {"stress": stress, "strength": strength}
    sides = {side: sample for side, sample in arguments.items() if sample is not None}
    if not sides:
        raise InputError(f"there are no data; give the samples of {', '.join(question.sampled)}")
    samples = stress if strength is None else sides
    return question, named_samples(samples, question.sampled, **keywords)
