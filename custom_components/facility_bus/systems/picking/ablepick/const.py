"""The names under which the coordinator publishes what only ABLEPick has."""

from typing import Final

from ....protocols.ablepick.commands import AlarmTopic
from ....protocols.ablepick.messages import Alarm

POLLING_RANGE: Final = "polling_range"
SIREN: Final = "siren"
INPUT: Final = "input{number}"
RELAY: Final = "relay{number}"

ALARMS: Final = {
    "voltage_low": Alarm.VOLTAGE_LOW,
    "voltage_high": Alarm.VOLTAGE_HIGH,
    "system_fault": Alarm.SYSTEM_FAULT,
}
ALARM_SETTINGS: Final = {
    "alarm_report": AlarmTopic.AUTO_REPORT,
    "alarm_buzzer": AlarmTopic.BUZZER,
}
