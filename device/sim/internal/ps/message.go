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

const errorMemoryDepth = 20

// noteError drops the oldest entry of a full error memory. No codes are
// published, so the simulator enters none by itself.
func (m *memory) noteError(code int) {
	m.Errors = append(m.Errors, code)
	m.Errors = m.Errors[max(0, len(m.Errors)-errorMemoryDepth):]
}

// takeError is the reply to ?ERR.
func (m *memory) takeError() string {
	if len(m.Errors) == 0 {
		return "0"
	}
	oldest := m.Errors[0]
	m.Errors = m.Errors[1:]
	return fmt.Sprintf("%04d", oldest)
}
