package faultline

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// ErrVanished is what a port returns once it has vanished.
var ErrVanished = errors.New("input/output error")

// Options configures New. The zero value gives a sound line.
type Options struct {
	Seed uint64
	// Noise comes just before the first byte that the controller sends.
	Noise string
}

// Port is the host's end of the cable. It is safe for concurrent use.
type Port struct {
	far     io.ReadWriteCloser
	running sync.WaitGroup

	mu       sync.Mutex
	changed  sync.Cond
	lanes    [2]lane // by Way
	planted  []Fault
	lastSent []byte // for Fault.After
	noise    string
	babble   string
	babbled  int // bytes
	silent   bool
	ended    error // why reads and writes fail
	closed   bool
	injected int
}

// lane is one direction.
type lane struct {
	rates   Rates
	random  *rand.Rand
	count   int
	waiting []parcel
}

// parcel is bytes that arrive together.
type parcel struct {
	data []byte
	due  time.Time
}

// New takes over the line to a simulator, whose Write must not block.
func New(far io.ReadWriteCloser, o Options) *Port {
	p := &Port{far: far, noise: o.Noise}
	p.changed.L = &p.mu
	for way := range p.lanes {
		p.lanes[way].random = rand.New(rand.NewPCG(o.Seed, uint64(way)))
	}
	p.running.Go(p.listen)
	p.running.Go(p.forwardLate)
	return p
}

func (p *Port) change(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
	p.changed.Broadcast()
}

// SetRates damages the bytes of one direction at random from now on. The zero Rates end that.
func (p *Port) SetRates(way Way, r Rates) { p.change(func() { p.lanes[way].rates = r }) }

// Plant adds a fault that strikes once.
func (p *Port) Plant(f Fault) { p.change(func() { p.planted = append(p.planted, f) }) }

// Silence loses all bytes, both ways, until it is called with false.
func (p *Port) Silence(on bool) { p.change(func() { p.silent = on }) }

// Babble sends the host text again and again, a byte a millisecond, in the place of the controller's bytes. "" ends that.
func (p *Port) Babble(text string) { p.change(func() { p.babble = text }) }

// Vanish makes reads and writes fail for good, as when a USB adapter is pulled.
func (p *Port) Vanish() { p.change(func() { p.ended = ErrVanished }) }

// Count returns how many bytes have set out that way.
func (p *Port) Count(way Way) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.lanes[way].count
}

// Injected returns how many faults have struck, planted or drawn.
func (p *Port) Injected() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.injected
}

// Write never blocks. Like a real port, it reports success for the bytes during which the line is cut.
func (p *Port) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ended != nil {
		return 0, p.ended
	}
	p.carry(ToController, data)
	p.forward()
	return len(data), nil
}

// Read blocks until bytes come, or the port has vanished or is closed.
func (p *Port) Read(buffer []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for in := &p.lanes[ToHost]; !p.closed; p.await(in) {
		switch {
		case in.due():
			n := copy(buffer, in.waiting[0].data)
			if in.waiting[0].data = in.waiting[0].data[n:]; len(in.waiting[0].data) == 0 {
				in.waiting = in.waiting[1:]
			}
			return n, nil
		case p.ended != nil:
			return 0, p.ended
		case p.babble != "" && len(in.waiting) == 0:
			const burst = 16 // bytes
			for range burst {
				in.add([]byte{p.babble[p.babbled%len(p.babble)]}, time.Now().Add(burst*time.Millisecond))
				p.babbled++
			}
		}
	}
	return 0, io.EOF
}

// Close closes the simulator's line too. Bytes that are late are lost.
func (p *Port) Close() error {
	p.change(func() { p.closed, p.ended = true, io.ErrClosedPipe })
	err := p.far.Close()
	p.running.Wait()
	return err
}

func (p *Port) listen() {
	buffer := make([]byte, 512)
	for {
		n, err := p.far.Read(buffer)
		p.change(func() {
			if n > 0 && p.babble == "" {
				p.lanes[ToHost].add([]byte(p.noise), time.Now())
				p.noise = ""
				p.carry(ToHost, buffer[:n])
			}
			if p.ended == nil {
				p.ended = err
			}
		})
		if err != nil {
			return
		}
	}
}

// carry puts bytes on their way, with their faults.
func (p *Port) carry(way Way, data []byte) {
	l, now := &p.lanes[way], time.Now()
	for _, b := range data {
		if l.count++; p.silent || p.ended != nil {
			continue
		}
		f := p.nextFault(way)
		if f.Kind != "" {
			p.injected++
		}
		if p.silent = f.Kind == Mute; f.Kind == Cut {
			p.ended = ErrVanished
		}
		arriving, delay := f.apply(b, l.random)
		l.add(arriving, now.Add(delay))
		if way == ToController {
			p.arm(b)
		}
	}
	if way == ToHost || p.ended != nil || len(l.waiting) > 0 && l.waiting[len(l.waiting)-1].due.After(now) {
		p.changed.Broadcast()
	}
}

func (p *Port) nextFault(way Way) Fault {
	next := p.lanes[way].rates.draw(p.lanes[way].random)
	for i, f := range slices.Backward(p.planted) {
		switch {
		case f.Way != way || f.After != "":
		case f.At > 0:
			p.planted[i].At--
		default:
			next, p.planted = f, slices.Delete(p.planted, i, i+1)
		}
	}
	return next
}

// arm starts the count of the faults whose text ends with this byte.
func (p *Port) arm(sent byte) {
	const longestText = 64
	if len(p.planted) == 0 {
		return
	}
	p.lastSent = append(p.lastSent[max(0, len(p.lastSent)-longestText):], sent)
	for i, f := range p.planted {
		if bytes.HasSuffix(p.lastSent, []byte(f.After)) {
			p.planted[i].After = ""
		}
	}
}

// forward gives the simulator what is due.
func (p *Port) forward() {
	for out := &p.lanes[ToController]; out.due(); out.waiting = out.waiting[1:] {
		_, _ = p.far.Write(out.waiting[0].data) // listen notices a line that has ended
	}
}

func (p *Port) forwardLate() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for ; !p.closed; p.await(&p.lanes[ToController]) {
		p.forward()
	}
}

// await sleeps until something changes, or the lane's first parcel is due.
func (p *Port) await(l *lane) {
	if len(l.waiting) > 0 {
		defer time.AfterFunc(time.Until(l.waiting[0].due), func() { p.change(func() {}) }).Stop()
	}
	p.changed.Wait()
}

func (l *lane) due() bool { return len(l.waiting) > 0 && !l.waiting[0].due.After(time.Now()) }

func (l *lane) add(data []byte, due time.Time) {
	switch last := len(l.waiting) - 1; {
	case len(data) == 0:
	case last >= 0 && !due.After(l.waiting[last].due):
		l.waiting[last].data = append(l.waiting[last].data, data...)
	default:
		l.waiting = append(l.waiting, parcel{data, due})
	}
}
