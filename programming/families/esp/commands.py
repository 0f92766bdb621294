from records.arguments import Commands, Needs, number, text, with_json


def add(commands: Commands) -> None:
    run, words = "programming.families.esp.monitor:monitor", "print an ESP520's status reports"
    argument = commands.add("monitor", run, words, Needs.NOTHING)
    argument("port", type=text, metavar="PORT")
    argument("--baud", type=number(50, 921_600), default=9600, metavar="N")
    with_json(argument)
