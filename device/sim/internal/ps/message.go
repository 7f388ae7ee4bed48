package ps

import "fmt"

// message is an entry of the buffer that ?MSG reads. As an error it is the
// reason for refusing a command.
type message int

const (
	noMessage       message = 0
	errBeforeEqual  message = 1
	errAxisNumber   message = 2
	errAfterEqual   message = 3
	errRange        message = 4
	errWrongCommand message = 5
	errWrongState   message = 7
)

var messageTexts = map[message]string{
	noMessage:       "NO MESSAGE AVAILABLE",
	errBeforeEqual:  "PARAMETER BEFORE EQUAL WRONG",
	errAxisNumber:   "AXIS NUMBER WRONG",
	errAfterEqual:   "PARAMETER AFTER EQUAL WRONG",
	errRange:        "PARAMETER AFTER EQUAL RANGE",
	errWrongCommand: "WRONG COMMAND ERROR",
	errWrongState:   "AXIS IS IN WRONG STATE",
}

func (m message) code() string { return fmt.Sprintf("%02d", int(m)) }

func (m message) Error() string { return m.code() + " " + messageTexts[m] }
