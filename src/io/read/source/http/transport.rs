//! Two corrections to a connection of `ureq`: a reset is an error, and a proxy is told the whole address.

use std::io::{self, ErrorKind};
use ureq::Error;
use ureq::unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport};

const METHOD: usize = "GET ".len();

#[derive(Debug, Default)]
pub(super) struct Corrector {
    /// What to put before the path in the request line, such as `http://example.org`.
    pub origin: Option<String>,
}

impl<In: Transport> Connector<In> for Corrector {
    type Out = Corrected;

    fn connect(
        &self,
        _: &ConnectionDetails,
        chained: Option<In>,
    ) -> Result<Option<Corrected>, Error> {
        Ok(chained.map(|inner| Corrected {
            inner: Box::new(inner),
            origin: self.origin.clone(),
        }))
    }
}

#[derive(Debug)]
pub(super) struct Corrected {
    inner: Box<dyn Transport>,
    /// `None` once the request line has been sent.
    origin: Option<String>,
}

impl Transport for Corrected {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, mut amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        if let Some(origin) = self.origin.take() {
            let output = self.inner.buffers().output();
            if amount < METHOD || amount + origin.len() > output.len() {
                return Err(io::Error::other("the address is too long").into());
            }
            output.copy_within(METHOD..amount, METHOD + origin.len());
            output[METHOD..][..origin.len()].copy_from_slice(origin.as_bytes());
            amount += origin.len();
        }
        self.inner.transmit_output(amount, timeout)
    }

    /// `ureq` takes these kinds of error for the end of a body that has no length. A TLS connection that is closed
    /// without its closing alert is among them, and RFC 9112, section 9.8, calls such a body incomplete.
    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        use ErrorKind::{ConnectionAborted, ConnectionReset, UnexpectedEof};
        match self.inner.await_input(timeout) {
            Err(Error::Io(error))
                if [ConnectionAborted, ConnectionReset, UnexpectedEof].contains(&error.kind()) =>
            {
                Err(io::Error::other("the connection was reset or broken off").into())
            }
            other => other,
        }
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }

    fn is_tls(&self) -> bool {
        self.inner.is_tls()
    }
}
