package connect

import (
	"regexp"
	"slices"
	"time"
)

// This file holds every byte that is sent before the family is known.
// docs/detection.md says what each probe means to each controller.

const factoryBaud = 9600

// searchRates are the rates that the manuals allow, the likeliest first.
// The SMS 60's switches also offer 300 and 600, which its manual forbids.
var searchRates = []int{factoryBaud, 19200, 115200, 57600, 38400, 4800, 7200, 2400, 1200}

// How long a unit may take over a line.
const (
	psTime   = 40 * time.Millisecond
	smsTime  = 70 * time.Millisecond
	mx4qTime = 5 * time.Millisecond
)

// spoiler is no command of any controller, nor the start of one. After an unfinished
// command that an earlier program left behind, it makes that no command either.
// It is in lower case since only a PWX, unlike an adapter, echoes it in upper case.
const spoiler = "qq"

// probe is one step of the search.
type probe struct {
	text   string
	takes  time.Duration // until the slowest unit that may be listening has dealt with it
	answer *answer       // nil if it only ends a line
}

// answer is how what a family sends back ends.
type answer struct {
	family *family
	ending *regexp.Regexp
	bytes  int // its greatest length
}

func answerOf(f *family, bytes int, ending string) *answer {
	return &answer{f, regexp.MustCompile("(?s)" + ending + "$"), bytes}
}

var (
	pwxEcho     = answerOf(pwxFamily, 3, `QQ`)
	pwxPosition = answerOf(pwxFamily, 3, `\*[0-7][:0xX]`)
	psRate      = answerOf(psFamily, 8, `(^|[^!-~])(9 ?600|19 ?200|38 ?400|57 ?600|115 ?200) *[\r\n]`)
	smsMotion   = answerOf(smsFamily, 7, `(^|[^!-~])[01T]{1,6} *\r`)
	smsStatus   = answerOf(smsFamily, 7, `((^|[^!-~])\d\d? *\r|MOTION)`)
	mx4qAddress = answerOf(mx4qFamily, 7, `\x02@0[0-7]\x03.`)
	mx4qAck     = answerOf(mx4qFamily, 1, `\x06`)
)

// probesAt returns the sequence for one rate, for the families that can be set to it.
//
// The order matters. ?ST comes after both probes for a PWX, where ST switches the current,
// and after ?MOV, which leaves an SMS 60's flags alone. Neither of those two, nor a PWX's
// address, may follow a LF: only a PS takes that for anything but the start of a command.
func probesAt(baud int) []probe {
	var (
		echo     = probe{spoiler + "\r", smsTime, pwxEcho}
		endLine  = probe{spoiler + "\r", smsTime, nil}
		motion   = probe{"?MOV\r", smsTime, smsMotion}
		status   = probe{"?ST\r", smsTime, smsStatus} // a reference run refuses ?MOV
		rateCRLF = probe{"?BAUDRATE\r\n", psTime, psRate}
		rateLF   = probe{"?BAUDRATE\n", psTime, psRate}
		// With its CR, this fills an SMS 60's buffer exactly.
		positions = probe{"0PR 1PR 2PR 3PR 4PR 5PR 6PR 7PR\r", smsTime, pwxPosition}
	)
	// A PS can lose the query after a garbled line. So each line end is tried twice
	// after the line that ends what the earlier probes have left in its buffer.
	switch {
	case baud < factoryBaud:
		return []probe{endLine, motion, status}
	case baud == factoryBaud:
		return slices.Concat(
			[]probe{echo, motion, rateCRLF, rateCRLF, rateCRLF}, telegrams(mx4qAddress, "@"), []probe{positions, status},
			telegrams(mx4qAck, "@0", "@1", "@2", "@3"), telegrams(mx4qAck, "@4", "@5", "@6", "@7"),
			[]probe{rateLF, rateLF, rateLF})
	case baud <= 19200:
		return []probe{endLine, motion, status, rateCRLF, rateCRLF, rateCRLF, rateLF, rateLF}
	}
	return []probe{{spoiler + "\r\n", psTime, nil}, rateCRLF, rateCRLF, rateLF, rateLF}
}

// telegrams frames commands for an MA4Q. To the others, all of them are one
// spoiled line. Its end waits for the answer, with which it would collide on RS-485.
func telegrams(expected *answer, commands ...string) (probes []probe) {
	const stx, etx = "\x02", "\x03"
	for _, command := range commands {
		sum := byte(0)
		for _, b := range []byte(command + etx) {
			sum ^= b
		}
		probes = append(probes, probe{stx + command + etx + string([]byte{sum | 0x80}), mx4qTime, expected})
	}
	probes[0].text = spoiler + probes[0].text
	return append(probes, probe{spoiler + "\r", smsTime, nil})
}
