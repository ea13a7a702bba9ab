FROM python:3.12-slim

RUN useradd --create-home --uid 10001 taktline
COPY pyproject.toml constraints.txt README.md /src/
COPY app /src/app
COPY migrations /src/migrations
COPY solver /src/solver
COPY worker /src/worker
RUN pip install --no-cache-dir --constraint /src/constraints.txt /src && rm -r /src

USER taktline
WORKDIR /home/taktline
# Compiled for the processor that builds the image. On another kind, each container compiles again as it starts.
RUN python -c "import solver; solver.warm_up()"

EXPOSE 8000
ENTRYPOINT ["taktline"]
CMD ["serve", "--host", "0.0.0.0"]
