package fuzztest

import (
	"context"
	"io"
	"math/rand/v2"
	"regexp"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// liar is a simulator's line on which a script rewrites the replies. Replies that were
// made up from the start would seldom get past Open. The script's pieces are used in turn:
//
//	""       leaves a reply alone
//	"!text"  is sent in its place, as it is
//	"#text"  replaces its last number
//	"text"   replaces what is inside its frame, with a valid checksum
type liar struct {
	io.ReadWriteCloser
	unit   unit
	unread []byte

	mutex   sync.Mutex
	honest  int // replies before the script begins
	script  []string
	endless bool
}

var lastNumber = regexp.MustCompile(`[-+]?[0-9][0-9A-F]*([^0-9]*)$`)

func (l *liar) begin(honest int, script string, endless bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.honest, l.script, l.endless = honest, strings.Split(script, "|"), endless
}

func (l *liar) rewrite(reply string) string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	at := l.unit.payload.FindStringSubmatchIndex(reply)
	if len(l.script) == 0 || at == nil && reply != "\x06" { // an echo
		return reply
	}
	if l.honest--; l.honest >= 0 {
		return reply
	}
	piece := l.script[0]
	if l.script = l.script[1:]; l.endless {
		l.script = append(l.script, piece)
	}
	switch {
	case strings.HasPrefix(piece, "!"):
		return piece[1:]
	case piece == "" || at == nil:
		return reply
	case piece[0] == '#':
		piece = lastNumber.ReplaceAllString(reply[at[2]:at[3]], strings.ReplaceAll(piece[1:], "$", "$$")+"${1}")
	}
	if l.unit.payload == inTelegram {
		return telegram(piece)
	}
	return reply[:at[2]] + piece + reply[at[3]:]
}

func (l *liar) Read(p []byte) (int, error) {
	for len(l.unread) == 0 {
		n, err := l.ReadWriteCloser.Read(p)
		if err != nil {
			return 0, err
		}
		l.unread = []byte(l.rewrite(string(p[:n])))
	}
	n := copy(p, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}

var oddReplies = []string{"", "", "", "!", "!\r", "!\x15", "!\x02\x03", " ", "OK", "*", "=", ":", ",", "R", "T", "TTTTTTTTTT", "\xff\xfe", "@", "MOTION=1", strings.Repeat("9", 600)}

func drawScript(random *rand.Rand) string {
	pieces := make([]string, 1+random.IntN(6))
	for i := range pieces {
		pieces[i] = pick(random, []string{pick(random, oddReplies), pick(random, extremes), "#" + pick(random, extremes), ""})
	}
	return strings.Join(pieces, "|")
}

// returns fails the test unless run ends soon after its context. free has to end it then.
func returns(t *testing.T, name string, free io.Closer, run func(context.Context)) {
	const allowed, grace = 8 * time.Second, 3 * time.Minute // simulated
	ctx, cancel := context.WithTimeout(t.Context(), allowed)
	defer cancel()
	defer time.AfterFunc(allowed+grace, func() {
		t.Errorf("%s has not returned %v after its context ended", name, grace)
		_ = free.Close()
	}).Stop()
	run(ctx)
}

// FuzzReplies lies to a driver while it opens (action 0), or during one of its actions.
func FuzzReplies(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 1))
	for i, u := range units {
		for number := range 1 + len(actionsOf(u.model)) {
			for range 2 * *seeds {
				f.Add(uint8(i), uint8(number), uint8(random.IntN(3)), uint8(random.IntN(1+random.IntN(30))), random.IntN(2) == 0, drawScript(random))
			}
		}
	}
	f.Fuzz(func(t *testing.T, unitNumber, actionNumber, axisNumber, honest uint8, endless bool, script string) {
		boundMemory(t)
		synctest.Test(t, func(t *testing.T) {
			u := unitOf(unitNumber)
			port, all := &liar{ReadWriteCloser: u.simulator(t).Connect(), unit: u}, actionsOf(u.model)
			number := int(actionNumber) % (1 + len(all))
			if number == 0 {
				port.begin(int(honest), script, endless)
			}
			var c device.Controller
			var err error
			returns(t, "Open", port, func(ctx context.Context) { c, err = u.open(ctx, port, drive.Options{}) })
			if err != nil {
				if number != 0 {
					t.Fatal(err)
				}
				return
			}
			defer func() { _ = c.Close() }()
			axes := c.Identity().Axes
			axis, a := axes[int(axisNumber)%len(axes)], all[max(number, 1)-1]
			if number != 0 {
				_ = c.PowerOn(t.Context(), axis) // a unit that refuses is a case too
				port.begin(int(honest), script, endless)
			}
			returns(t, u.model.ID()+" "+a.name, port, func(ctx context.Context) { a.run(ctx, c, axis) })
		})
	})
}
